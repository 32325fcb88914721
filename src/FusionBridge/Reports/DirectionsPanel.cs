using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>The views, the directions that they cover, and the resolution that each direction reaches.</summary>
internal static class DirectionsPanel
{
    public static Markup Write(Coverage coverage, HalfMapResolution halves)
    {
        Markup views = Markup.Figure(
            "View directions",
            Counts(coverage.Views),
            "Where the beam came from, against an even spread. Grey: no particle.");
        Markup sampling = Markup.Figure(
            "Fourier coverage",
            Counts(coverage.Sampling),
            "How many images measure each direction, against the mean. Grey: none.");
        Markup cones = Markup.Figure(
            "Resolution by direction",
            Cones(halves),
            "Of the plain map, from the FSC within 20° of each direction. What no image crosses counts as unresolved.");
        return Markup.Of(
            $"""
            <section id="directions"><h2>Views and coverage</h2>
            <div class="figures">{Figure(coverage.ScfStar, "SCF*", "below 0.81 means bias")}
            {Figure(halves.CfarRatio, "cFAR-style ratio", "below 0.5 means bias")}
            {Figure(halves.Sphericity, "Sphericity", "1 is even resolution")}</div>
            <div class="row narrow">{views}{sampling}{cones}</div>
            <p class="note">Each disc is a hemisphere in equal-area projection, with symmetry applied: z at the centre,
            x to the right and y at the top.</p></section>
            """);
    }

    private static Markup Figure(double value, string name, string guide) =>
        Markup.Of($"<div><b>{Number(value, "F2")}</b>{name}<small>{guide}</small></div>");

    public static Markup Counts(DirectionMap map)
    {
        double most = Math.Max(4, Math.Ceiling(map.Values.Max()));
        return Disc(map, value => value > 0 ? Math.Log(value) : double.NaN, 0.1, most, value => $"{value:0.#}×");
    }

    /// <summary>The scale spans a factor of two at least, so that even resolution looks even.</summary>
    private static Markup Cones(HalfMapResolution halves)
    {
        double best = halves.BestConeAngstrom, worst = Math.Max(halves.WorstConeAngstrom, 2 * best);
        return Disc(halves.ByDirection, value => 1 / value, worst, best, value => Angstrom(value));
    }

    private static Markup Disc(
        DirectionMap map, Func<double, double> shade, double darkest, double lightest, Func<double, string> label)
    {
        float[] values = Array.ConvertAll(map.Values, value => (float)shade(value));
        ColourScale scale = ColourScale.Viridis;
        byte[] png = Png.Encode(values, map.Size, map.Size, (float)shade(darkest), (float)shade(lightest), scale);
        return Markup.Of(
            $"""
            <img class="disc" alt="A hemisphere of directions" src="{Png.DataUri(png)}">
            <div class="scale">{label(darkest)}<i style="background:{scale.CssGradient}"></i>{label(lightest)}</div>
            """);
    }
}
