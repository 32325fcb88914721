using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>The curve against each map, and its tests.</summary>
internal static class CurvePanel
{
    private const string QTitle = "q (1/Å)";
    private const string MadeToFit = "The fused map was made to fit this curve, so its fit is no independent evidence.";

    public static Markup Write(SaxsSection saxs) => Markup.Of(
        $"""
        <section id="curve"><h2>The SAXS curve</h2>
        {(saxs.Fits.Count == 0 ? Alone(saxs.Curve) : Markup.Of($"{FitCharts(saxs)}{FitTable(saxs)}"))}
        {(saxs.Tests.Count == 0 ? null : Tests(saxs.Tests))}
        <div class="row narrow">{CurvePlots.Write(saxs)}</div></section>
        """);

    private static IEnumerable<MapKind> Maps(SaxsSection saxs) =>
        MapKind.All.Where(kind => saxs.Fits.ContainsKey(kind.Key));

    private static Markup Alone(CurveTable curve)
    {
        Chart chart = new Chart(QTitle, "Intensity") { LogY = true }.Dots(null, curve.Q, curve.Intensity, Ink.Measured);
        Markup figure = Markup.Figure("The measured curve", chart, "No map could be compared with it.");
        return Markup.Of($"""<div class="row">{figure}<div></div></div>""");
    }

    private static Markup FitCharts(SaxsSection saxs)
    {
        CurveComparison longest = saxs.Fits.Values.MaxBy(fit => fit.Q[^1])!;
        (double, double) range = (0, 1.02 * longest.Q[^1]);
        double least = longest.Measured.Where(value => value > 0).DefaultIfEmpty(double.NaN).Min();
        double[] noise = [.. longest.Error.Zip(longest.Measured, (error, measured) => PercentOf(2 * error, measured))];
        Chart curves = new Chart(QTitle, "Intensity") { LogY = true, XRange = range, YRange = (least / 2, double.NaN) }
            .Dots("Measured", longest.Q, longest.Measured, Ink.Measured);
        Chart residuals = new Chart(QTitle, "Map − measured (%)") { XRange = range, YRange = (-50, 50) }
            .Band("Noise", longest.Q, noise.Select(percent => -percent), noise, Ink.Faint);
        foreach (MapKind kind in Maps(saxs))
        {
            CurveComparison fit = saxs.Fits[kind.Key];
            IEnumerable<double> excess = fit.Fitted.Zip(fit.Measured, (map, data) => PercentOf(map - data, data));
            curves.Line(kind.Label, fit.Q, fit.Fitted, kind.Ink);
            residuals.Line(kind.Label, fit.Q, excess, kind.Ink);
        }

        return Markup.Of(
            $"""
            <div class="row">
            {Markup.Figure("The fit", curves, "A scale, a background, a water layer and a B-factor are fitted.")}
            {Markup.Figure("Residuals", residuals, "A perfect fit would mostly stay within the grey band of 2σ.")}</div>
            """);

        static double PercentOf(double part, double whole) => Math.Clamp(100 * part / Math.Abs(whole), -1000, 1000);
    }

    private static Markup FitTable(SaxsSection saxs)
    {
        Markup table = Markup.Table(
            ["", "Rg", "Rg in solution", "Typical difference", "χ²", "CorMap p"],
            Maps(saxs).Select(kind => Row(kind.Swatch, saxs.Fits[kind.Key])).Prepend(Row(new("Measured"), null)));
        return Markup.Of(
            $"""
            {table}<p class="note">A map is no atomic model, so with a precise curve even the true map has a χ² far
            above 1 and a CorMap p near 0. Go by the typical difference: a true map stays within about 10%.
            {(saxs.Fits.ContainsKey(MapKind.Fused.Key) ? MadeToFit : null)}
            {(saxs.ErrorsEstimated ? "The errors were estimated from the curve's scatter." : null)}</p>
            """);

        IEnumerable<Markup> Row(Markup name, CurveComparison? fit)
        {
            string[] cells =
            [
                Angstrom(fit?.RgAngstrom),
                Angstrom(fit is null ? saxs.Guinier?.RgAngstrom : fit.HydratedRgAngstrom),
                Percent(fit?.Misfit),
                Number(fit?.ChiSquare, "N1"),
                fit?.Cormap.PValue < 0.001 ? "<0.001" : Number(fit?.Cormap.PValue, "F3"),
            ];
            return cells.Select(Markup.Text).Prepend(name);
        }
    }

    private static Markup Tests(IReadOnlyList<CompatibilityTest> tests)
    {
        Markup table = Markup.Table(["Test", "Found", "Allowed", "Result"], tests.Select(Row));
        return Markup.Of($"<h3>Can it be the same molecule?</h3>{table}");

        static IEnumerable<Markup> Row(CompatibilityTest test)
        {
            (string name, double value, double low, double high) = test;
            string[] cells = name switch
            {
                "size" => ["The curve's Rg suits the particle", Angstrom(value), $"{low:F1} to {Angstrom(high)}"],
                "bound" => ["EM holds no more power than the curve (I* / I)", Number(value, "F2"), $"up to {high}"],
                _ => ["The map's curve can take the same shape", Percent(value), $"up to {Percent(high)}"],
            };
            return cells.Select(Markup.Text).Append(new(test.Passed ? "passed" : """<b class="failed">failed</b>"""));
        }
    }
}
