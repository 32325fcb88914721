using System.Numerics;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Reports;
using FusionBridge.Simulation;

namespace FusionBridge.Paper;

/// <summary>Not in the paper: which selector chooses best, on random objects, shells and gaps.</summary>
internal static class SelectorExperiment
{
    private const int PatternsPerSeed = 30, ShellsPerPattern = 8, Lines = 16, PointsPerCircle = 24;
    private static readonly RootSelector[] Selectors = Enum.GetValues<RootSelector>();
    private static readonly string[] Kinds = ["circle", "sphere"];

    public static ExperimentResult Run(Trials trials)
    {
        Verdict[] verdicts = trials
            .Run(
                from kind in Kinds
                from seed in trials.Seeds
                from pattern in Enumerable.Range(0, PatternsPerSeed)
                select (Kind: kind, Seed: 1000 * seed + pattern),
                c => Try(c.Kind, new Random(c.Seed)).ToArray())
            .SelectMany(found => found)
            .ToArray();
        Row[] rows =
        [
            .. verdicts.GroupBy(verdict => verdict.Kind).SelectMany(kind => Summarise(kind.Key, [.. kind])),
            .. Summarise("both", verdicts),
        ];
        return new(
            "Mixtures of 3 to 20 Gaussians within radius 1, on shells of radius 1 to 8 whose roots are real. Circles: "
            + $"{Lines} lines less a gap of 20° to 80°. Spheres: 3 to 10 great circles of {PointsPerCircle} points, "
            + "with normals within 15° to 90° of z. The error is the mean of RMS error over RMS value.",
            new { Selectors = rows },
            [new("errors", () => Draw(rows))]);
    }

    private static IEnumerable<Verdict> Try(string kind, Random random)
    {
        bool flat = kind == Kinds[0];
        (double start, double gap) = (Between(0, Math.PI), double.DegreesToRadians(Between(20, 80)));
        SlicePattern pattern = flat
            ? SlicePattern.Lines(
                from line in Enumerable.Range(0, Lines)
                where Math.PI * line / Lines >= gap
                select Math.PI * line / Lines + start)
            : SlicePattern.Planes(
                Trials.RandomDirections(random, Between(15, 90)).Take(random.Next(3, 11)), PointsPerCircle);
        ShellSampling sampling = pattern.SamplingAt(1);
        for (int i = 0; i < ShellsPerPattern; i++)
        {
            var phantom = new GaussianMixture(Trials.RandomDirections(random).Take(random.Next(3, 21))
                .Select(u => Gaussian.Round(Between(0.5, 1.5), Math.Cbrt(Between(0, 1)) * u, Between(0.1, 0.25))));
            double radius = Between(1, 8);
            double intensity = flat ? phantom.IntensityOnCircle(radius) : phantom.IntensityOnSphere(radius);
            Complex[] values = [.. pattern.DirectionsAt(radius).Select(Truth)];
            if (sampling.Fuse(values, intensity) is { FellBack: false } shell)
            {
                double[] errors = [.. shell.Candidates.Select(Error)];
                double[] chosen = [.. Selectors.Select(s => errors[sampling.Fuse(values, intensity, s).Choice!.Value])];
                yield return new(kind, Error(shell.EmOnly), errors.Min(), chosen);
            }

            Complex Truth(Vector3D u) => phantom.TransformAt(radius * u);
            double Error(HarmonicSeries series) =>
                Trials.RmsError(series, Truth) / Math.Sqrt(intensity / series.Basis.Measure);
        }

        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
    }

    private static IEnumerable<Row> Summarise(string kind, Verdict[] all) =>
    [
        .. Selectors.Select((selector, i) => new Row(
            kind,
            selector.ToString(),
            all.Length,
            all.Average(verdict => verdict.Chosen[i] == verdict.Better ? 1.0 : 0),
            all.Average(verdict => verdict.Chosen[i]))),
        new(kind, "better root", all.Length, 1, all.Average(verdict => verdict.Better)),
        new(kind, "EM alone", all.Length, null, all.Average(verdict => verdict.EmOnly)),
    ];

    private static string Draw(Row[] rows)
    {
        string[] names = [.. rows.Select(row => row.Selector).Distinct()];
        var chart = new Chart("", "mean relative error")
        {
            Width = 900,
            YRange = (0, 1),
            XRange = (-0.5, names.Length - 0.5),
            XLabel = x => double.IsInteger(x) ? names[(int)x] : "",
        };
        foreach ((string kind, string ink) in Kinds.Zip([Ink.Plain, Ink.Fused]))
        {
            IEnumerable<double> errors = rows.Where(row => row.Shell == kind).Select(row => row.Error);
            chart.Dots(kind, names.Select((_, i) => (double)i), errors, ink, radius: 5);
        }

        return chart.ToSvg();
    }

    /// <summary>The errors on one shell: of EM alone, of the better root, and of each selector's choice.</summary>
    private sealed record Verdict(string Kind, double EmOnly, double Better, double[] Chosen);

    private sealed record Row(string Shell, string Selector, int Trials, double? ShareRight, double Error);
}
