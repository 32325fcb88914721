using FusionBridge.Diagnostics;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Tests.Diagnostics;

public sealed class CoverageTests
{
    [Theory]
    [InlineData(0, 180, 1)]
    [InlineData(90, 90, 8 / (Math.PI * Math.PI))]
    public void Scf_star_is_one_for_even_views_and_less_for_side_views(double from, double to, double expected)
    {
        Coverage coverage = Of(Views.Between(from, to, 100_000));

        Assert.Equal(expected, coverage.ScfStar, 0.005);
        Assert.Equal(0, coverage.UnsampledShare);
    }

    [Fact]
    public void Merging_near_views_leaves_the_figure_of_the_plain_definition()
    {
        ParticleSet set = Views.Between(0, 70, 3000);
        Vector3D[] views = [.. set.Particles.ToArray().Select(particle => particle.Pose.ViewDirection())];
        int[] counts =
            Array.ConvertAll(Vector3D.EvenDirections(8000), u => views.Count(n => 50 * Math.Abs(u.Dot(n)) < 0.5));
        double mean = counts.Average(), empty = counts.Average(s => s == 0 ? 1 : 0);
        double scf = 1 / (mean * counts.Where(s => s > 0).Average(s => 1.0 / s));

        Assert.Equal(scf / (1 + empty / (1 - empty) * mean * scf / 2), Of(set).ScfStar, 0.015);
    }

    [Fact]
    public void A_cap_of_views_leaves_a_cone_unsampled_which_symmetry_fills()
    {
        ParticleSet cap = Views.Between(0, 30, 20_000);

        Coverage alone = Of(cap);

        Assert.Equal(1 - double.SinPi(30.5 / 180), alone.UnsampledShare, 0.015);
        Assert.Equal(1 - Math.Sin(Math.PI / 6 + Math.Asin(0.25)), alone.UnsampledShareAt(2), 0.015);
        Assert.InRange(alone.ScfStar, 0, 0.1);
        Assert.Equal(1 / (1 - Math.Sqrt(0.75)), alone.Views.Values.Where(density => density > 0).Average(), 1.0);
        Assert.InRange(Of(cap, "I").ScfStar, 0.98, 1);
    }

    [Fact]
    public void Pixels_and_cells_hold_their_own_directions()
    {
        var cells = new AxisCells(7);
        for (int i = 0; i < cells.Count; i++)
        {
            Vector3D opposite = -cells.Centre(i);
            Assert.Equal(i, cells.IndexOf((float)opposite.X, (float)opposite.Y, (float)opposite.Z));
            Assert.Equal(i, DirectionMap.PixelOf(13, DirectionMap.Direction(13, i)));
        }
    }

    [Theory]
    [InlineData("C1")]
    [InlineData("D2")]
    public void The_hidden_third_is_the_most_tilted(string symmetry)
    {
        TiltSplit split = TiltSplit.Of(Views.Between(0, 18, 3000), PointGroup.Parse(symmetry));

        Assert.Equal((2000, 1000), (split.Kept.Count, split.Hidden.Count));
        Assert.Equal(18 * Math.Sqrt(2 / 3.0), split.LeastTiltDegrees, 0.5);
        Assert.All(split.Hidden.Particles.ToArray(), particle => Assert.InRange(particle.Pose.TiltDegrees, 13, 18));
    }

    private static Coverage Of(ParticleSet set, string symmetry = "C1") =>
        Coverage.Of(set.ToViewSet(symmetry), Workers.AllCores);
}
