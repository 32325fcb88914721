namespace FusionBridge.Tests.Support;

/// <summary>
/// Programs and data that we did not write. A test skips where one is absent, or fails if
/// FUSIONBRIDGE_REQUIRE_EXTERNAL is set, as CI sets it wherever the reference material is there.
/// </summary>
internal static class External
{
    private const string SystemPython = "/usr/bin/python3";

    public static string RepositoryRoot { get; } = FindRepositoryRoot();

    /// <summary>A path in the reference material: FUSIONBRIDGE_SHARED, or "shared" beside the checkout.</summary>
    public static string Shared(string relativePath)
    {
        string root = Environment.GetEnvironmentVariable("FUSIONBRIDGE_SHARED")
            ?? Path.Combine(RepositoryRoot, "..", "shared");
        string path = Path.GetFullPath(Path.Combine(root, relativePath));
        Require(Path.Exists(path), $"The reference material has no {relativePath}.");
        return path;
    }

    /// <summary>The full path of a program on the PATH.</summary>
    public static string Program(string name)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Require(path is not null, $"{name} is not installed.");
        return path!;
    }

    /// <summary>The system's Python, if it can import these modules.</summary>
    public static string Python(params string[] modules)
    {
        string imports = string.Join(", ", modules.Prepend("sys"));
        Require(
            File.Exists(SystemPython) && Shell.Run(SystemPython, ".", "-c", $"import {imports}").ExitCode == 0,
            $"{SystemPython} cannot import {imports}.");
        return SystemPython;
    }

    public static void Require(bool present, string reason)
    {
        if (!present && Environment.GetEnvironmentVariable("FUSIONBRIDGE_REQUIRE_EXTERNAL") is { Length: > 0 })
        {
            Assert.Fail(reason);
        }

        Assert.SkipUnless(present, reason);
    }

    private static string FindRepositoryRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "FusionBridge.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run outside the checkout.");
        }

        return folder.FullName;
    }
}
