using FusionBridge.Scattering;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>The plots by which a SAXS user judges a curve. All of them need a Guinier range.</summary>
internal static class CurvePlots
{
    public static IEnumerable<Markup> Write(SaxsSection saxs)
    {
        if (saxs.Guinier is { } guinier)
        {
            yield return GuinierPlot(saxs.Curve, guinier);
            yield return Kratky(saxs.Curve, guinier);
        }

        if (saxs.PairDistribution is { } table)
        {
            yield return Markup.Figure(
                "Distances, p(r)",
                Small("r (Å)", "p(r)").Line(null, table.RAngstrom, table.P, Ink.Measured),
                $"The longest distance is roughly {table.DmaxAngstrom:F0} Å, and Rg is {Angstrom(table.RgAngstrom)}.");
        }
    }

    private static Markup GuinierPlot(CurveTable curve, Guinier guinier)
    {
        double[] q = [.. curve.Q.TakeWhile(q => q < 1.3 * guinier.LastQ)], ends = [guinier.FirstQ, guinier.LastQ];
        IEnumerable<double> line = ends.Select(x => Math.Log(guinier.I0) - Math.Pow(x * guinier.RgAngstrom, 2) / 3);
        Chart chart = Small("1000 q² (1/Å²)", "ln I")
            .Dots(null, q.Select(x => 1000 * x * x), curve.Intensity.Select(i => Math.Log(i)), Ink.Measured)
            .Line(null, ends.Select(x => 1000 * x * x), line, Ink.Alert);
        string size = $"Rg is {guinier.RgAngstrom:F1} ± {Angstrom(guinier.RgErrorAngstrom)}.";
        return Markup.Figure("Guinier", chart, $"{size} An upturn at the left means aggregation, a droop repulsion.");
    }

    private static Markup Kratky(CurveTable curve, Guinier guinier)
    {
        double[] x = [.. curve.Q.Select(q => q * guinier.RgAngstrom).TakeWhile(qRg => qRg < 8)];
        Chart chart = Small("q·Rg", "(q·Rg)² I / I(0)", lowest: 0)
            .Dots(null, x, x.Select((qRg, i) => qRg * qRg * curve.Intensity[i] / guinier.I0), Ink.Measured, radius: 1.3)
            .Dots(null, [Math.Sqrt(3)], [3 / Math.E], Ink.Alert, radius: 4);
        return Markup.Figure(
            "Kratky", chart, "A compact particle peaks at the orange dot; a long or flexible one higher and later.");
    }

    private static Chart Small(string xTitle, string yTitle, double lowest = double.NaN) =>
        new(xTitle, yTitle) { Width = 320, Height = 240, XRange = (0, double.NaN), YRange = (lowest, double.NaN) };
}
