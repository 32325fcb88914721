using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Fusion.Harmonic;

public sealed class FusedTransformTests
{
    private const double Pixel = 0.25;

    // Off the centre and without symmetry, so that a flipped axis or phase shows.
    private static readonly GaussianMixture Phantom =
        new([new(1, new(0.4, 0.1, -0.2), new(0.45, 0.5, 0.45)), Gaussian.Round(2, new(-0.2, 0.3, 0.25), 0.5)]);

    [Theory]
    [InlineData(24)]
    [InlineData(27)]
    public void Enough_lines_give_the_image(int size)
    {
        SlicePattern pattern = SlicePattern.Lines(Enumerable.Range(0, 16).Select(i => Math.PI * i / 16));

        float[] image = FusedTransform.Of(pattern, new(Phantom.TransformAt, Phantom.IntensityOnCircle, 0.25, 40))
            .EmOnly.ToImage(size, Pixel);

        Assert.All(image.Index(), pixel => Assert.Equal(
            Phantom.ProjectionAt(Pixel * (pixel.Index % size - size / 2), Pixel * (pixel.Index / size - size / 2)),
            pixel.Item,
            1e-3));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(21)]
    public void Enough_planes_give_the_volume(int size)
    {
        SlicePattern pattern = SlicePattern.Planes(Vector3D.EvenDirections(32)[..16], pointsPerCircle: 24);
        var measured = new ShellMeasurements(Phantom.TransformAt, Phantom.IntensityOnSphere, 0.25, 40);

        Volume volume = FusedTransform.Of(pattern, measured, options: new() { Degree = 10 })
            .Fused.ToVolume(size, Pixel);

        int[] axis = [.. Enumerable.Range(0, size)];
        Assert.All(from x in axis from y in axis from z in axis select (x, y, z), at => Assert.Equal(
            Phantom.DensityAt(Pixel * new Vector3D(at.x - size / 2, at.y - size / 2, at.z - size / 2)),
            volume[at.x, at.y, at.z],
            2e-3));
    }

    [Fact]
    public void Radius_dependent_sampling_grows_and_each_shell_gets_its_own_power()
    {
        SlicePattern pattern = SlicePattern.PlanesByRadius(Vector3D.EvenDirections(10)[..5], k: 1.5);
        var measured = new ShellMeasurements(Phantom.TransformAt, Phantom.IntensityOnSphere, 1, 6);

        FusedTransform fusion = FusedTransform.Of(pattern, measured);

        Assert.Equal([10, 20, 30, 30, 40, 50], Enumerable.Range(1, 6).Select(r => pattern.DirectionsAt(r).Count));
        Assert.Contains(fusion.Shells, shell => !shell.FellBack);
        Assert.All(fusion.Shells.Index().Where(shell => !shell.Item.FellBack), shell =>
        {
            double radius = measured.RadiusOf(shell.Index);
            double power = Quadrature.OnSphere(20)
                .Integrate(u => Math.Pow(fusion.Fused.At(0.999999 * radius * u).Magnitude, 2));
            Assert.Equal(1, power / Phantom.IntensityOnSphere(radius), 1e-3);
        });
    }

    [Fact]
    public void Points_lie_on_their_planes()
    {
        Vector3D[] normals = [new(0, 0, 2), new(0, 0, -1), new(1, -2, 3)];

        IReadOnlyList<Vector3D> points = SlicePattern.Planes(normals, 6).DirectionsAt(1);

        Assert.All(points.Index(), point => Assert.Equal(0, point.Item.Dot(normals[point.Index / 6]), 1e-14));
        Assert.All(points, point => Assert.Equal(1, point.Length, 1e-14));
    }
}
