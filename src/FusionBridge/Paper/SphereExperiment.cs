using System.Numerics;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Reports;

namespace FusionBridge.Paper;

/// <summary>
/// The paper's two Gaussians of opposite sign on a sphere, and its roots as the circles grow in number.
/// </summary>
internal static class SphereExperiment
{
    private const int Circles = 20, PointsPerCircle = 50, MiddleDegree = 25;

    // The paper gives no degree. Below 20 no coefficient is free, and 31 is its N = √M.
    private static readonly int[] Degrees = [21, MiddleDegree, 31];
    private static readonly int[] CircleCounts = [5, 10, 15, Circles, 25, 30];
    private static readonly Vector3D Peak = new(Math.Sqrt(0.5), 0, Math.Sqrt(0.5)), Trough = new(0, -1, 0);
    private static readonly double Intensity = Quadrature.OnSphere(100).Integrate(u => Math.Pow(Truth(u), 2));

    public static ExperimentResult Run(Trials trials)
    {
        Trial[] all = trials.Run(
            from setting in Degrees.Select(d => (Circles, d)).Union(CircleCounts.Select(count => (count, MiddleDegree)))
            from seed in trials.Seeds
            select (Circles: setting.Item1, Degree: setting.Item2, Seed: seed),
            c => Try(c.Circles, c.Degree, c.Seed));
        Refinement[] convergence =
            [.. all.Where(t => t.Degree == MiddleDegree).GroupBy(t => t.Circles).OrderBy(g => g.Key).Select(Summarise)];
        var runs =
            from t in all
            where t.Circles == Circles
            let ratio = t.RmsFused / t.RmsEm
            select new { t.Degree, t.Seed, t.RmsEm, t.RmsFused, t.RmsBetterRoot, Ratio = ratio, t.Shell.FellBack };
        return new(
            $"{Circles} random great circles of {PointsPerCircle} points; chosen by direct sum. "
            + $"Convergence is at degree {MiddleDegree}, as mean sizes over the seeds; the true constant is 0.",
            new { Intensity, Runs = runs, Convergence = convergence },
            [
                new("maps", () => DrawMaps(all.First(t => t is { Circles: Circles, Degree: MiddleDegree }))),
                new("roots", () => DrawRoots(convergence)),
            ]);
    }

    private static double Truth(Vector3D u) =>
        Math.Exp(-12 * (u - Peak).Dot(u - Peak)) - Math.Exp(-12 * (u - Trough).Dot(u - Trough));

    /// <summary>
    /// f is real but not even, so it is no density's transform. With its even part as the real part and its odd part
    /// as the imaginary part it becomes one, with the same fits, power and errors.
    /// </summary>
    private static Complex AsTransform(Vector3D u) => new Complex(Truth(u) + Truth(-u), Truth(u) - Truth(-u)) / 2;

    private static Trial Try(int circles, int degree, int seed)
    {
        // As in the paper, each number of circles is a new draw.
        IEnumerable<Vector3D> normals = Trials.RandomDirections(new Random(1000 * seed + circles)).Take(circles);
        var pattern = SlicePattern.Planes(normals, PointsPerCircle);
        ShellSampling sampling = pattern.SamplingAt(1, new() { Degree = degree });
        Complex[] values = [.. pattern.DirectionsAt(1).Select(AsTransform)];
        FusedShell shell = sampling.Fuse(values, Intensity, RootSelector.DirectSum);
        double Rms(HarmonicSeries series) => Trials.RmsError(series, AsTransform);
        return new(
            circles,
            degree,
            seed,
            shell,
            Rms(shell.EmOnly),
            Rms(shell.Fused),
            shell.Candidates.DefaultIfEmpty(shell.EmOnly).Min(Rms),
            selector => Math.Abs(sampling.Estimate(values, selector)));
    }

    private static Refinement Summarise(IGrouping<int, Trial> trials) => new(
        trials.Key,
        trials.Count(t => !t.Shell.FellBack),
        trials.Average(t => Math.Abs(t.Shell.Candidates.DefaultIfEmpty(t.Shell.EmOnly).First().Constant)),
        trials.Average(t => Math.Abs(t.Shell.Candidates.DefaultIfEmpty(t.Shell.EmOnly).Last().Constant)),
        trials.Average(t => Math.Abs(t.Shell.EmOnly.Constant)),
        trials.Average(t => t.EstimateBy(RootSelector.DirectSum)),
        trials.Average(t => t.EstimateBy(RootSelector.Interpolated)),
        trials.Average(t => t.EstimateBy(RootSelector.AreaWeighted)),
        trials.Average(t => t.RmsFused / t.RmsEm));

    private static string DrawMaps(Trial trial)
    {
        Func<Vector3D, double>[] maps =
            [Truth, u => Unfold(trial.Shell.EmOnly.At(u)), u => Unfold(trial.Shell.Fused.At(u))];
        return new Panels($"Longitude against latitude; degree {trial.Degree}, seed {trial.Seed}")
            .Row("f", [.. maps.Select(Map)])
            .Row("truth, and errors × 5", [Map(Truth), .. maps[1..].Select(map => Map(u => 5 * (map(u) - Truth(u))))])
            .ToSvg();

        static double Unfold(Complex value) => value.Real + value.Imaginary;
        static Picture Map(Func<Vector3D, double> f) => Picture.Of(180, 90, (x, y) =>
        {
            (double z, double radius) = double.SinCosPi((y + 0.5) / 90 - 0.5);
            return f((radius * CircleBasis.DirectionOf(Math.PI * (x / 90.0 - 1))) with { Z = z });
        });
    }

    private static string DrawRoots(Refinement[] steps)
    {
        double[] circles = [.. steps.Select(step => step.Circles)];
        return new Chart("great circles", "mean |constant term|") { Width = 720, Height = 400 }
            .Line("upper root", circles, steps.Select(step => step.UpperRoot), Ink.Fused)
            .Line("lower root", circles, steps.Select(step => step.LowerRoot), Ink.Alert)
            .Line("EM root", circles, steps.Select(step => step.EmRoot), Ink.EmOnly)
            .Line("direct sum", circles, steps.Select(step => step.DirectSum), Ink.Measured, dashed: true)
            .Line("interpolated", circles, steps.Select(step => step.Interpolated), Ink.Plain, dashed: true)
            .Line("area-weighted", circles, steps.Select(step => step.AreaWeighted), Ink.Faint, dashed: true)
            .ToSvg();
    }

    private sealed record Trial(
        int Circles,
        int Degree,
        int Seed,
        FusedShell Shell,
        double RmsEm,
        double RmsFused,
        double RmsBetterRoot,
        Func<RootSelector, double> EstimateBy);

    private sealed record Refinement(
        int Circles,
        int RealRoots,
        double UpperRoot,
        double LowerRoot,
        double EmRoot,
        double DirectSum,
        double Interpolated,
        double AreaWeighted,
        double ErrorRatio);
}
