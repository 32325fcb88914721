using FusionBridge.Diagnostics;
using FusionBridge.Scattering;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>The curve against each map, and the plots by which a SAXS user judges a curve.</summary>
internal static class CurvePanel
{
    private const string QTitle = "q (1/Å)";

    public static Markup Write(SaxsSection saxs)
    {
        (MapKind Kind, CurveComparison Fit)[] fits =
            [.. MapKind.All.Where(kind => saxs.Fits.ContainsKey(kind.Key)).Select(kind => (kind, saxs.Fits[kind.Key]))];
        return Markup.Of(
            $"""
            <section id="curve"><h2>The SAXS curve</h2>
            {(fits.Length == 0 ? Alone(saxs.Curve) : Fits(fits, saxs))}
            {(saxs.Tests.Count == 0 ? null : Tests(saxs.Tests))}
            <div class="row narrow">{(saxs.Guinier is { } guinier ? new[] { GuinierPlot(saxs.Curve, guinier), Kratky(saxs.Curve, guinier) } : [])}
            {(saxs.PairDistribution is { } distances ? Distances(distances) : null)}</div></section>
            """);
    }

    private static Markup Alone(CurveTable curve) => Markup.Of(
        $"""
        <div class="row">{Markup.Figure("The measured curve", new Chart(QTitle, "Intensity") { LogY = true }.Dots(null, curve.Q, curve.Intensity, Ink.Measured), "")}
        <p>No map could be compared with it.</p></div>
        """);

    private static Markup Fits((MapKind Kind, CurveComparison Fit)[] fits, SaxsSection saxs)
    {
        CurveComparison longest = fits.MaxBy(map => map.Fit.Q[^1]).Fit;
        (double, double) range = (0, 1.02 * longest.Q[^1]);
        Chart curves = new Chart(QTitle, "Intensity") { LogY = true, XRange = range }.Dots("Measured", longest.Q, longest.Measured, Ink.Measured);
        double[] noise = [.. longest.Error.Zip(longest.Measured, (error, measured) => Math.Min(200 * error / Math.Abs(measured), 100))];
        Chart residuals = new Chart(QTitle, "Map − measured (%)") { XRange = range, YRange = (-50, 50) }
            .Band("Noise (2σ)", longest.Q, noise.Select(percent => -percent), noise, Ink.Faint);
        foreach ((MapKind kind, CurveComparison fit) in fits)
        {
            curves.Line(kind.Label, fit.Q, fit.Fitted, kind.Ink);
            residuals.Line(kind.Label, fit.Q, fit.Fitted.Zip(fit.Measured, (map, measured) => 100 * (map - measured) / Math.Abs(measured)), kind.Ink);
        }

        Markup table = Markup.Table(
            ["", "Rg", "Rg in solution", "Typical difference", "χ²", "CorMap p"],
            fits.Select(map => Row(map.Kind.Swatch, map.Fit.RgAngstrom, map.Fit.HydratedRgAngstrom, map.Fit))
                .Prepend(Row(Markup.Of($"Measured"), null, saxs.Guinier?.RgAngstrom, null)));
        return Markup.Of(
            $"""
            <div class="row">{Markup.Figure("Against the maps", curves, "Each map is given a fitted scale, background, water layer and B-factor.")}
            {Markup.Figure("Residuals", residuals, "A perfect fit would stay within the grey band.")}</div>{table}
            <p class="note">A map is no atomic model, so with a precise curve even the true map has a χ² far above 1 and a
            CorMap p near 0. Go by the typical difference: a true map stays within about 10%.
            {(saxs.Fits.ContainsKey(MapKind.Fused.Key) ? "The fused map was made to fit this curve, so its fit is no independent evidence." : null)}
            {(saxs.ErrorsEstimated ? "The errors were estimated from the curve's scatter." : null)}</p>
            """);

        static Markup[] Row(Markup name, double? rg, double? hydratedRg, CurveComparison? fit)
        {
            string chance = fit?.Cormap.PValue < 0.001 ? "<0.001" : Number(fit?.Cormap.PValue, "F3");
            string[] cells = [Angstrom(rg), Angstrom(hydratedRg), Percent(fit?.Misfit), Number(fit?.ChiSquare, "N1"), chance];
            return [name, .. cells.Select(cell => Markup.Of($"{cell}"))];
        }
    }

    private static Markup Tests(IReadOnlyList<CompatibilityTest> tests)
    {
        return Markup.Of($"<h3>Can it be the same molecule?</h3>{Markup.Table(["Test", "Found", "Allowed", "Result"], tests.Select(Row))}");

        static IEnumerable<Markup> Row(CompatibilityTest test)
        {
            string[] cells = test.Name switch
            {
                "size" => ["The curve's Rg suits the particle's size", Angstrom(test.Value), $"{Angstrom(test.Low)} to {Angstrom(test.High)}"],
                "bound" => ["The images hold no more power than the curve (I* / I)", Number(test.Value, "F2"), $"up to {Number(test.High, "F2")}"],
                _ => ["The map's curve has the same shape", Percent(test.Value), $"up to {Percent(test.High)}"],
            };
            Markup result = test.Passed ? Markup.Of($"passed") : Markup.Of($"""<b class="failed">failed</b>""");
            return cells.Select(cell => Markup.Of($"{cell}")).Append(result);
        }
    }

    private static Markup GuinierPlot(CurveTable curve, Guinier guinier)
    {
        double[] q = [.. curve.Q.TakeWhile(q => q < 1.3 * guinier.LastQ)], ends = [guinier.FirstQ, guinier.LastQ];
        Chart chart = Small("1000 q² (1/Å²)", "ln I")
            .Dots(null, q.Select(x => 1000 * x * x), curve.Intensity.Select(i => Math.Log(i)), Ink.Measured)
            .Line(null, ends.Select(x => 1000 * x * x), ends.Select(x => Math.Log(guinier.I0) - Math.Pow(x * guinier.RgAngstrom, 2) / 3), Ink.Alert);
        string size = $"Rg = {Number(guinier.RgAngstrom, "F1")} ± {Angstrom(guinier.RgErrorAngstrom)}.";
        return Markup.Figure("Guinier", chart, $"{size} An upturn at the left means aggregation, a droop repulsion.");
    }

    private static Markup Kratky(CurveTable curve, Guinier guinier)
    {
        double[] x = [.. curve.Q.Select(q => q * guinier.RgAngstrom).TakeWhile(qRg => qRg < 8)];
        Chart chart = Small("q·Rg", "(q·Rg)² I / I(0)", lowest: 0)
            .Dots(null, x, x.Select((qRg, i) => qRg * qRg * curve.Intensity[i] / guinier.I0), Ink.Measured, radius: 1.3)
            .Dots(null, [Math.Sqrt(3)], [3 / Math.E], Ink.Alert, radius: 4);
        return Markup.Figure("Kratky", chart, "A compact particle peaks at the orange dot; a long or flexible one higher and later.");
    }

    private static Markup Distances(DistanceTable table) => Markup.Figure(
        "Distances, p(r)",
        Small("r (Å)", "p(r)").Line(null, table.RAngstrom, table.P, Ink.Measured),
        $"The longest distance is roughly {Number(table.DmaxAngstrom, "F0", " Å")}, and Rg = {Angstrom(table.RgAngstrom)}.");

    private static Chart Small(string xTitle, string yTitle, double lowest = double.NaN) =>
        new(xTitle, yTitle) { Width = 320, Height = 240, XRange = (0, double.NaN), YRange = (lowest, double.NaN) };
}
