namespace FusionBridge.Reports;

/// <summary>The styles and scripts that the build embeds.</summary>
internal static class Resources
{
    /// <summary>
    /// Null if the build has none of this name. Line ends are those that a browser hashes for the page's policy.
    /// </summary>
    public static string? Text(string name)
    {
        using Stream? stream = typeof(Resources).Assembly.GetManifestResourceStream(name);
        using StreamReader? reader = stream is null ? null : new(stream);
        return reader?.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
