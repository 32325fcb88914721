using System.Numerics;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Reports;

namespace FusionBridge.Paper;

/// <summary>The paper's first illustration, which it gives in full.</summary>
internal static class CircleExperiment
{
    private static readonly double[] KnownDegrees = [30, 35, 38, 40, 95, 105, 110, 120];

    public static ExperimentResult Run()
    {
        double[] angles = [.. KnownDegrees.Select(double.DegreesToRadians)];
        Complex[] values = [.. angles.Select(Truth)];
        double intensity = Quadrature.OnCircle(20).Integrate(u => Math.Pow(TruthAt(u).Real, 2));
        ShellSampling sampling = ShellSampling.OnCircle(angles);
        FusedShell shell = sampling.Fuse(values, intensity, RootSelector.Positivity);
        var numbers = new
        {
            shell.Intensity,
            shell.LowerBound,
            shell.Roots,
            EmRoot = shell.EmOnly.Constant,
            DirectSum = sampling.Fuse(values, intensity, RootSelector.DirectSum).Estimate,
            RmsEm = Trials.RmsError(shell.EmOnly, TruthAt),
            RmsFused = Trials.RmsError(shell.Fused, TruthAt),
            RmsOtherRoot = Trials.RmsError(shell.Candidates[1 - shell.Choice!.Value], TruthAt),
            Selectors =
                from selector in Enum.GetValues<RootSelector>()
                let chosen = sampling.Fuse(values, intensity, selector)
                select new { Selector = selector.ToString(), chosen.Estimate, Root = chosen.Fused.Constant },
        };
        return new(
            "f = (2 sin⁵θ + cos θ + 2 cos³θ)², known at 8 angles and their opposites; degree 8; chosen by positivity.",
            numbers,
            [new("fits", () => Draw(shell))]);
    }

    private static double Truth(double angle) =>
        Math.Pow(2 * Math.Pow(Math.Sin(angle), 5) + Math.Cos(angle) + 2 * Math.Pow(Math.Cos(angle), 3), 2);

    private static Complex TruthAt(Vector3D u) => Truth(Math.Atan2(u.Y, u.X));

    private static string Draw(FusedShell shell)
    {
        double[] degrees = [.. Enumerable.Range(0, 361)];
        double[] known = [.. KnownDegrees, .. KnownDegrees.Select(angle => angle + 180)];
        return new Chart("θ (degrees)", "f") { Width = 720, Height = 400 }
            .Line("fused", degrees, Along(shell.Fused), Ink.Fused)
            .Line("other root", degrees, Along(shell.Candidates[1 - shell.Choice!.Value]), Ink.Alert)
            .Line("EM alone", degrees, Along(shell.EmOnly), Ink.EmOnly)
            .Line("truth", degrees, degrees.Select(double.DegreesToRadians).Select(Truth), Ink.Plain, dashed: true)
            .Dots("samples", known, known.Select(double.DegreesToRadians).Select(Truth), Ink.Measured, radius: 3)
            .ToSvg();

        IEnumerable<double> Along(HarmonicSeries series) =>
            degrees.Select(angle => series.At(double.DegreesToRadians(angle)).Real);
    }
}
