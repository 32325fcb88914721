using System.Numerics;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Fusion.Harmonic;

public sealed class ShellSamplingTests
{
    private static readonly double[] PapersAngles =
        [.. new double[] { 30, 35, 38, 40, 95, 105, 110, 120 }.Select(double.DegreesToRadians)];

    private static readonly GaussianMixture Phantom =
        new([Gaussian.Round(1, new(0.5, 0.1, -0.3), 0.2), Gaussian.Round(2, new(-0.2, 0.4, 0.3), 0.3)]);

    [Theory]
    [InlineData(RootSelector.AreaWeighted)]
    [InlineData(RootSelector.DirectSum)]
    [InlineData(RootSelector.Interpolated)]
    [InlineData(RootSelector.Stability)]
    [InlineData(RootSelector.Positivity)]
    public void Each_selector_finds_the_true_root_of_the_circle_example_and_of_its_negative(RootSelector selector)
    {
        Complex[] values =
        [
            .. from t in PapersAngles.Select(Math.SinCos)
               select Math.Pow(2 * Math.Pow(t.Sin, 5) + t.Cos + 2 * Math.Pow(t.Cos, 3), 2),
        ];
        ShellSampling sampling = ShellSampling.OnCircle(PapersAngles);

        Assert.Equal(0, sampling.Fuse(values, 155.74085, selector).Choice);
        if (selector != RootSelector.Positivity)
        {
            Assert.Equal(1, sampling.Fuse([.. values.Select(value => -value)], 155.74085, selector).Choice);
        }
    }

    [Theory]
    [InlineData(RootSelector.AreaWeighted, 0.005)]
    [InlineData(RootSelector.Interpolated, 0.02)]
    public void Quadratures_estimate_the_constant_from_uneven_samples(RootSelector selector, double tolerance)
    {
        Vector3D[] directions = [.. Vector3D.EvenDirections(300).Where((u, i) => u.Z > 0.5 || (u.Z > 0 && i % 2 == 0))];
        double[] angles = [.. Enumerable.Range(0, 30).Select(i => Math.PI * Math.Pow(i / 30.0, 1.3))];

        FusedShell sphere = ShellSampling.OnSphere(directions)
            .Fuse([.. directions.Select(u => 1 + u.Z * u.Z)], 1e3, selector);
        FusedShell circle = ShellSampling.OnCircle(angles)
            .Fuse([.. angles.Select(t => 1 + Math.Pow(Math.Sin(t), 2))], 1e3, selector);

        Assert.Equal(1, sphere.Estimate!.Value / (Math.Sqrt(4 * Math.PI) * 4 / 3), tolerance);
        Assert.Equal(1, circle.Estimate!.Value / 1.5, tolerance);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-7)]
    [InlineData(1e-12)]
    [InlineData(0)]
    public void Nearly_equal_angles_leave_the_fit_sound(double apart)
    {
        double[] angles = [.. PapersAngles, .. PapersAngles.Select(angle => angle + apart)];
        Complex[] values = [.. angles.Select(angle => Phantom.TransformAt(3 * CircleBasis.DirectionOf(angle)))];
        double intensity = Phantom.IntensityOnCircle(3);

        FusedShell shell = ShellSampling.OnCircle(angles, new() { Degree = 20 }).Fuse(values, intensity);

        Assert.InRange(shell.LowerBound, 0.3 * intensity, intensity);
        Assert.Equal(intensity, shell.Fused.Power, 1e-9);
        Assert.All(angles.Zip(values), s => Assert.Equal(0, (shell.Fused.At(s.First) - s.Second).Magnitude, 1e-8));
    }

    [Theory]
    [InlineData(1, 33)]
    [InlineData(3, 93)]
    public void Great_circles_have_the_rank_that_geometry_allows(int circles, int rank)
    {
        // The polynomials of degree 16 that vanish on c circles are those of degree 16 − c times c planes.
        Vector3D[] directions = [.. SlicePattern.Planes(Vector3D.EvenDirections(7)[..circles], 200).DirectionsAt(2)];
        Complex[] values = [.. directions.Select(u => Phantom.TransformAt(2 * u))];
        ShellSampling sampling = ShellSampling.OnSphere(directions, new() { Degree = 16 });

        FusedShell shell = sampling.Fuse(values, Phantom.IntensityOnSphere(2));

        Assert.Equal(rank, sampling.Rank);
        Assert.Equal(ShellOutcome.Fused, shell.Outcome);
        Assert.All(directions.Zip(values), s => Assert.Equal(0, (shell.Fused.At(s.First) - s.Second).Magnitude, 1e-9));
    }

    [Fact]
    public void A_fully_measured_shell_keeps_its_fit_whatever_the_intensity()
    {
        Vector3D[] directions = Vector3D.EvenDirections(400);

        FusedShell shell = ShellSampling.OnSphere(directions, new() { Degree = 12 })
            .Fuse([.. directions.Select(Phantom.TransformAt)], intensity: 1e4);

        Assert.Equal(ShellOutcome.Determined, shell.Outcome);
        Assert.Equal(Phantom.IntensityOnSphere(1), shell.Fused.Power, 1e-8);
    }

    [Fact]
    public void Repeated_directions_are_averaged_by_weight()
    {
        HarmonicSeries fit = ShellSampling.OnCircle([1, 1 + Math.PI, 2], weights: [1, 3, 0])
            .Fit([new(4, 8), new(8, 4), 100]);

        Assert.Equal(0, (fit.At(1) - new Complex(7, -1)).Magnitude, 1e-12);
    }

    [Fact]
    public void The_noise_limits_the_rank()
    {
        int RankAt(double sigma) => ShellSampling
            .OnCircle(PapersAngles, new() { CoefficientSize = 1 }, [.. PapersAngles.Select(_ => 1 / (sigma * sigma))])
            .Rank;

        Assert.Equal(16, RankAt(1e-9));
        Assert.InRange(RankAt(0.3), 4, 12);
        Assert.Equal(0, RankAt(100));
    }

    [Theory]
    [InlineData(RootSelector.Stability)]
    [InlineData(RootSelector.DirectSum)]
    public void With_nothing_measured_the_roots_are_constants_of_the_given_power(RootSelector selector)
    {
        FusedShell shell = ShellSampling.OnCircle([0], new() { Degree = 0, CoefficientSize = 1e-3 })
            .Fuse([1], 8 * Math.PI, selector);

        Assert.Equal([2, -2], shell.Roots, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void Bad_arrays_are_refused_with_their_place()
    {
        ShellSampling two = ShellSampling.OnCircle([0, 1]);

        Assert.Contains("no samples", Refusal(() => ShellSampling.OnCircle([])));
        Assert.StartsWith("sample 1", Refusal(() => ShellSampling.OnCircle([0, double.NaN])));
        Assert.StartsWith("sample 0", Refusal(() => ShellSampling.OnSphere([default])));
        Assert.StartsWith("sample 0", Refusal(() => ShellSampling.OnCircle([0], weights: [-1])));
        Assert.Contains("degree is -1", Refusal(() => ShellSampling.OnCircle([0], new() { Degree = -1 })));
        Assert.Contains("2 directions, but 1 values", Refusal(() => two.Fit([1])));
        Assert.StartsWith("sample 1", Refusal(() => two.Fit([1, Complex.Infinity])));
        Assert.Contains("intensity is -1", Refusal(() => two.Fuse([1, 1], -1)));
        Assert.Throws<LimitExceededException>(() => ShellSampling.OnSphere(Vector3D.EvenDirections(20_000)));

        static string Refusal(Func<object> call) => Assert.Throws<InputException>(call).Message;
    }
}
