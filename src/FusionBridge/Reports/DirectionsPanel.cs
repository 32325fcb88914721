using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>The views, the directions that they cover, and the resolution that each direction reaches.</summary>
internal static class DirectionsPanel
{
    public static Markup Write(ReportDocument report)
    {
        (Coverage coverage, HalfMapResolution? halves) = (report.Coverage, report.Resolution);
        return Markup.Of(
            $"""
            <section id="directions"><h2>Views and coverage</h2>
            <div class="figures">{Figure(coverage.ScfStar, "SCF*", "below 0.81 means bias")}
            {Figure(halves?.CfarRatio, "cFAR-style ratio", "below 0.5 means bias")}
            {Figure(halves?.Sphericity, "Sphericity", "1 is even resolution")}</div>
            <div class="row narrow">
            {Markup.Figure("View directions", Counts(coverage.Views), "Where the beam came from, against an even spread. Grey: no particle.")}
            {Markup.Figure("Fourier coverage", Counts(coverage.Sampling), "How many images measure each direction, against the mean. Grey: none.")}
            {(halves is null ? null : Markup.Figure("Resolution by direction", Cones(halves), "Of the plain map, from the FSC within 20° of each direction. What no image crosses counts as unresolved."))}
            </div>
            <p class="note">Each disc is a hemisphere in equal-area projection, with symmetry applied: z at the centre, x to
            the right and y at the top.</p></section>
            """);
    }

    private static Markup Figure(double? value, string name, string guide) =>
        Markup.Of($"<div><b>{Number(value, "F2")}</b>{name}<small>{guide}</small></div>");

    private static Markup Counts(DirectionMap map)
    {
        double reach = Math.Max(4, Math.Ceiling(map.Values.Max()));
        return Disc(map, value => value > 0 ? Math.Log(value) : double.NaN, Math.Log(0.1), Math.Log(reach), "0.1×", Number(reach, "F0", "×"));
    }

    /// <summary>The scale spans a factor of two at least, so that even resolution looks even.</summary>
    private static Markup Cones(HalfMapResolution halves)
    {
        (double best, double worst) = (halves.BestConeAngstrom, Math.Max(halves.WorstConeAngstrom, 2 * halves.BestConeAngstrom));
        return Disc(halves.ByDirection, value => 1 / value, 1 / worst, 1 / best, Angstrom(worst), Angstrom(best));
    }

    private static Markup Disc(DirectionMap map, Func<double, double> shade, double low, double high, string lowLabel, string highLabel)
    {
        float[] values = Array.ConvertAll(map.Values, value => (float)shade(value));
        string uri = Png.DataUri(Png.Encode(values, map.Size, map.Size, (float)low, (float)high, ColourScale.Viridis));
        return Markup.Of(
            $"""
            <img class="disc" alt="A hemisphere of directions" src="{uri}">
            <div class="scale">{lowLabel}<i style="background:{ColourScale.Viridis.CssGradient}"></i>{highLabel}</div>
            """);
    }
}
