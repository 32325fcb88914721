using System.Numerics;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Paper;

/// <summary>The paper's 2D experiments: images whose transforms lack wedges.</summary>
internal static class ImageExperiments
{
    private const int Size = 96;
    private const string Method =
        "The paper gives no band limit, so three are tried. Its 65 points around a circle are 32 lines if the first "
        + "and last meet, and else 65; both are tried. Figures show the middle band limit. Errors "
        + "are the mean |error| as a share of the peak, against the truth within the band limit. Ratios are to EM "
        + "alone; the last is that of EM alone with a degree low enough for the samples to fix every coefficient.";

    public static ExperimentResult Gaussians(Trials trials) => Run(
        trials,
        "Two Gaussians about one centre; chosen by stability under blocking.",
        new Scene(Phantoms.TwoGaussians, PixelSize: 0.03, RootSelector.Stability),
        bandLimits: [10, 20, 40],
        [new([(60, 110)])]);

    public static ExperimentResult Smiley(Trials trials) => Run(
        trials,
        "A face of radius 1; chosen by direct sum.",
        new Scene(Phantoms.Smiley, PixelSize: 0.04, RootSelector.DirectSum),
        bandLimits: [12, 16, 20],
        [
            new([]),
            new([(60, 70)]),
            new([(60, 90)]),
            new([(5, 35)]),
            new([(100, 130)]),
            new([(5, 20), (60, 75)]),
            new([(5, 30), (60, 85)]),
            new([(60, 110)]),
            new([(60, 110)], Points: 33),
        ]);

    private static ExperimentResult Run(
        Trials trials, string setting, Scene scene, int[] bandLimits, Sampling[] samplings)
    {
        var results = trials.Run(
            from given in samplings
            from sampling in new[] { given, given with { EndsMeet = false } }
            from bandLimit in bandLimits
            select (sampling, bandLimit),
            c => Try(scene, c.sampling, c.bandLimit, trials.OneThread));
        return new(
            $"{setting} {Method}",
            new { Runs = results.Select(result => result.Row) },
            [.. results.Where(result => result.Row.BandLimit == bandLimits[1]).Select(result => result.Figure)]);
    }

    private static (Row Row, Figure Figure) Try(Scene scene, Sampling sampling, int bandLimit, Workers workers)
    {
        var subject = new Subject(scene.Phantom, flat: true, bandLimit, sampling.Points - 1, workers);
        FusedTransform fusion = FusedTransform.Of(sampling.Pattern, subject.Measured, scene.Selector, workers: workers);
        FusedTransform byDefault = FusedTransform.Of(sampling.Pattern, subject.Measured, workers: workers);
        var fixedByEm = new ShellOptions { Degree = sampling.Pattern.DirectionsAt(1).Count / 2 - 1 };
        var lowerDegree = FusedTransform.Of(sampling.Pattern, subject.Measured, options: fixedByEm, workers: workers);
        Picture truth = Image(scene.Phantom.TransformAt);
        (double em, double fused) = (Error(fusion.EmOnly), Error(fusion.Fused));
        var row = new Row(
            sampling.Name,
            sampling.Points,
            sampling.Lines,
            bandLimit,
            em,
            fused,
            fused / em,
            Error(byDefault.Fused) / em,
            Error(subject.WithBetterRoots(fusion)) / em,
            Error(lowerDegree.EmOnly) / em,
            fusion.Shells.Count(shell => shell.FellBack));
        return (row, new($"gap-{sampling.Name.Replace(' ', '-')}-lines-{sampling.Lines}", Draw));

        Picture Image(Func<Vector3D, Complex> transform) =>
            new(InverseTransform.ToImage(transform, bandLimit, Size, scene.PixelSize), Size);

        double Error(HarmonicTransform transform) =>
            Image(transform.At).Values.Zip(truth.Values, (a, b) => Math.Abs(a - b)).Average() / truth.Peak;

        Picture Disc(Func<Vector3D, Complex> transform) => Picture.Of(Size, Size, (x, y) =>
        {
            Vector3D omega = 2.0 * bandLimit / Size * new Vector3D(x - Size / 2, y - Size / 2, 0);
            return omega.Length <= bandLimit ? Math.Sqrt(transform(omega).Magnitude) : 0;
        });

        string Draw()
        {
            Func<Vector3D, Complex>[] shown = [scene.Phantom.TransformAt, fusion.EmOnly.At, fusion.Fused.At];
            return new Panels($"Gap {sampling.Name}, {sampling.Lines} lines, band limit {bandLimit}")
                .Row("density", [.. shown.Select(Image)])
                .Row("√|F|", [.. shown.Select(Disc)])
                .ToSvg();
        }
    }

    private sealed record Scene(GaussianMixture Phantom, double PixelSize, RootSelector Selector);

    /// <param name="Points">The number of radii, 0 among them, and of angles around a circle.</param>
    /// <param name="EndsMeet">The angles include both 0° and 360°.</param>
    private sealed record Sampling((int From, int To)[] GapsDegrees, int Points = 65, bool EndsMeet = true)
    {
        /// <summary>The lines through the origin before any gap is cut.</summary>
        public int Lines => EndsMeet ? Points / 2 : Points;

        public string Name =>
            GapsDegrees is [] ? "none" : string.Join(" and ", GapsDegrees.Select(gap => $"{gap.From}-{gap.To}"));

        public SlicePattern Pattern => SlicePattern.Lines(
            from line in Enumerable.Range(0, Lines)
            let degrees = 180.0 * line / Lines
            where !GapsDegrees.Any(gap => degrees >= gap.From && degrees <= gap.To)
            select double.DegreesToRadians(degrees));
    }

    private sealed record Row(
        string Gap,
        int Points,
        int Lines,
        int BandLimit,
        double ErrorEm,
        double ErrorFused,
        double Ratio,
        double RatioDefaultSelector,
        double RatioBetterRoots,
        double RatioLowerDegree,
        int ShellsFellBack);
}
