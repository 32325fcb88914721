using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>
/// The JSON of "check". The figures that most callers want come first; <paramref name="Saxs"/> has the rest.
/// </summary>
/// <param name="BestPixelSizeAngstrom">Null if none within a factor of 1.4 fits best.</param>
internal sealed record CheckDocument(
    int FormatVersion,
    string Version,
    string? MapPath,
    string? CurvePath,
    bool Compatible,
    double? ChiSquare,
    double? Misfit,
    double? CurveRgAngstrom,
    double MapRgAngstrom,
    double PixelSizeAngstrom,
    double? BestPixelSizeAngstrom,
    double? MisfitAtBestPixelSize,
    SaxsSection Saxs,
    IReadOnlyList<Notice> Notices)
{
    public string ToText() =>
        string.Join(
            '\n',
            [$"{Finding().Headline}. {Finding().Text}", .. Facts().Select(fact => $"  {fact.Name,-20}{fact.Value}")]);

    public string ToHtml() => Markup.Page("FusionBridge check", Markup.Of(
        $"""
        <p class="lead">{MapPath ?? "A map"} against {CurvePath ?? "a curve"}</p>
        {ReportPage.Card(Finding())}{ReportPage.Warnings(Notices)}
        <table>{Facts().Select(fact => Markup.Of($"<tr><th>{fact.Name}</th><td>{fact.Value}</td></tr>"))}</table>
        {CurvePanel.Write(Saxs)}
        """));

    private Finding Finding() => VerdictWriter.Fit(Saxs, Fit());

    private CurveComparison? Fit() => Saxs.Fits.GetValueOrDefault(MapKind.Checked.Key);

    private (string Name, string Value)[] Facts() =>
    [
        ("Typical difference", Fit() is { } fit
            ? $"{Percent(Misfit)} for q from {fit.Q[0]:F3} to {fit.Q[^1]:F3} 1/Å"
            : None),
        ("χ²", Number(ChiSquare, "F2")),
        ("Rg of the curve", Angstrom(CurveRgAngstrom)),
        ("Rg of the map", $"{Angstrom(MapRgAngstrom)}; in solution {Angstrom(Fit()?.HydratedRgAngstrom)}"),
        ("Pixel size", Number(PixelSizeAngstrom, "F3", " Å")),
        ("Best pixel size", BestPixelSizeAngstrom is { } best
            ? $"{best:F3} Å, with a difference of {Percent(MisfitAtBestPixelSize)}; the water layer leaves it "
                + "uncertain by about 4%"
            : "none within a factor of 1.4"),
    ];
}
