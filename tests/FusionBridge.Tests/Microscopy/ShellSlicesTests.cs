using System.Numerics;
using FusionBridge.Microscopy;
using FusionBridge.Tests.Fusion.Harmonic;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Fusion.Harmonic.HarmonicProjects;

namespace FusionBridge.Tests.Microscopy;

public sealed class ShellSlicesTests(HarmonicProjects projects) : IClassFixture<HarmonicProjects>
{
    private static readonly double GreyScale =
        Recipe.Truth().Volume.Data.Sum() / Recipe.Molecule.TransformAt(default).Real;

    [Theory]
    [InlineData(null, 19)]
    [InlineData(20.0, 8)]
    public void Values_are_the_true_transform_with_or_without_a_resolution_limit(double? limit, int count)
    {
        IReadOnlyList<ShellSlices> shells = ShellSlicesWorkflow.Run(Options with { ResolutionLimitAngstrom = limit });

        Assert.Equal(Enumerable.Range(1, count), shells.Select(shell => (int)shell.RadiusFourierPixels));
        Assert.All(shells.Take(6), shell =>
        {
            double error = WeightedSquares(shell, (value, truth) => value - truth);
            Assert.InRange(Math.Sqrt(error / WeightedSquares(shell, (_, truth) => truth)), 0, 0.25);
        });
    }

    [Fact]
    public void Directions_lie_where_the_views_and_their_symmetric_copies_reach()
    {
        double Highest(string symmetry) =>
            ShellSlicesWorkflow.Run(Options with { Symmetry = symmetry })[^1].Directions.Max(u => Math.Abs(u.Z));

        Assert.InRange(double.RadiansToDegrees(Math.Asin(Highest("C1"))), NarrowViews - 2, NarrowViews + 8);
        Assert.InRange(Highest("O"), 0.99, 1);
    }

    [Fact]
    public void Weights_tell_the_noise_of_the_values()
    {
        // The outermost shell of these smooth beads is nearly all noise. Averaging over neighbours makes a value
        // steadier than its own patch would be, so the weights err on the cautious side.
        ShellSlices shell = ShellSlicesWorkflow.Run(Options)[^1];

        Assert.InRange(WeightedSquares(shell, (value, truth) => value - truth) / (2 * shell.Values.Count), 0.2, 1);
    }

    private ShellSlicesOptions Options => new() { ParticlesPath = projects.PathOf(NarrowViews, "particles.star") };

    private static double WeightedSquares(ShellSlices shell, Func<Complex, Complex, Complex> ofValueAndTruth) =>
        shell.Directions.Index().Sum(sample =>
        {
            Complex truth = GreyScale * Recipe.Molecule.TransformAt(shell.QInverseAngstrom * sample.Item);
            Complex term = ofValueAndTruth(shell.Values[sample.Index], truth);
            return shell.Weights[sample.Index] * term.Magnitude * term.Magnitude;
        });
}
