using System.Numerics;
using System.Text.RegularExpressions;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Fusion.Harmonic;

/// <summary>The examples of docs/harmonic.md, line for line.</summary>
public sealed partial class ManualTests(HarmonicProjects projects) : IClassFixture<HarmonicProjects>
{
    [Fact]
    public void One_shell()
    {
        double[] angles = [.. new[] { 30, 35, 38, 40, 95, 105, 110, 120 }.Select(degrees => degrees * Math.PI / 180)];
        Complex[] values = [.. angles.Select(Math.SinCos)
            .Select(t => Math.Pow(2 * Math.Pow(t.Sin, 5) + t.Cos + 2 * Math.Pow(t.Cos, 3), 2))];

        FusedShell shell = ShellSampling.OnCircle(angles).Fuse(values, intensity: 155.74085);
        Complex inTheGap = shell.Fused.At(radians: 0); // near the true 9; shell.EmOnly gives 4.3

        Assert.Equal(9, inTheGap.Real, 0.05);
        Assert.Equal(4.3, shell.EmOnly.At(0).Real, 0.05);
    }

    [Fact]
    public void A_whole_volume()
    {
        var phantom = new GaussianMixture([Gaussian.Round(1, new(0.3, 0, 0), 0.4), Gaussian.Round(2, default, 0.5)]);
        var pattern = SlicePattern.PlanesByRadius(normals: Vector3D.EvenDirections(12)[..6], k: 3);
        var measured = new ShellMeasurements(
            phantom.TransformAt, phantom.IntensityOnSphere, RadiusStep: 0.5, Count: 16);

        Volume density = FusedTransform.Of(pattern, measured).Fused.ToVolume(size: 32, voxelSize: 0.2);

        Assert.Equal(1, density[16, 16, 16] / phantom.DensityAt(default), 0.15);
    }

    [Fact]
    public void Slices_of_real_particles()
    {
        string particles = projects.PathOf(HarmonicProjects.NarrowViews, "particles.star");
        ShellSlices slices = ShellSlicesWorkflow.Run(new() { ParticlesPath = particles })[2];

        var options = new ShellOptions { Degree = 8, RankTolerance = 0.05 };
        HarmonicSeries fit = ShellSampling.OnSphere(slices.Directions, options, slices.Weights).Fit(slices.Values);

        Complex strongest = slices.Values.MaxBy(value => value.Magnitude);
        int best = slices.Weights.Index().MaxBy(weight => weight.Item).Index;
        Assert.InRange((fit.At(slices.Directions[best]) - slices.Values[best]).Magnitude, 0, 0.1 * strongest.Magnitude);
    }

    [Fact]
    public void The_page_shows_this_code()
    {
        string page = Read("docs/harmonic.md");
        string source = Read("tests/FusionBridge.Tests/Fusion/Harmonic/ManualTests.cs");

        MatchCollection examples = Example().Matches(page);

        Assert.Equal(3, examples.Count);
        Assert.All(examples, example => Assert.Contains(example.Groups[1].Value, source));

        static string Read(string path) =>
            string.Join('\n', File.ReadLines(Path.Combine(External.RepositoryRoot, path)).Select(line => line.Trim()));
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();
}
