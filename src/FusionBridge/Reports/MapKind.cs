namespace FusionBridge.Reports;

/// <summary>How a map is named in JSON and in the page, and its colour there.</summary>
internal sealed record MapKind(string Key, string Label, string Ink)
{
    public static MapKind Plain { get; } = new("plain", "Plain", Reports.Ink.Plain);

    public static MapKind EmOnly { get; } = new("em_only", "EM only", Reports.Ink.EmOnly);

    public static MapKind Fused { get; } = new("fused", "Fused", Reports.Ink.Fused);

    /// <summary>The map that "check" was given.</summary>
    public static MapKind Checked { get; } = new("map", "Map", Reports.Ink.Fused);

    public static IReadOnlyList<MapKind> All { get; } = [Plain, EmOnly, Fused, Checked];

    public Markup Swatch => Markup.Of($"""<span class="swatch" style="background:{Ink}"></span>{Label}""");
}
