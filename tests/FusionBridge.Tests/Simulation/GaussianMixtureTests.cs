using System.Numerics;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Simulation;

public sealed class GaussianMixtureTests
{
    [Fact]
    public void The_transform_is_the_integral_of_the_density()
    {
        var phantom = new GaussianMixture(
            [new(2, new(0.5, -0.2, 0.1), new(0.3, 0.4, 0.25)), Gaussian.Round(1, new(-0.4, 0.3, -0.6), 0.3)]);
        const double step = 0.2;
        double[] axis = [.. Enumerable.Range(-18, 37).Select(i => i * step)];
        Vector3D omega = new(2, -1, 3), flat = omega with { Z = 0 };
        Complex volume = 0, image = 0;
        foreach (Vector3D point in from x in axis from y in axis from z in axis select new Vector3D(x, y, z))
        {
            volume += Complex.FromPolarCoordinates(phantom.DensityAt(point), -omega.Dot(point));
            image += Complex.FromPolarCoordinates(phantom.ProjectionAt(point.X, point.Y), -flat.Dot(point));
        }

        Assert.Equal(0, (phantom.TransformAt(omega) - Math.Pow(step, 3) * volume).Magnitude, 1e-8);
        Assert.Equal(0, (phantom.TransformAt(flat) - step * step / axis.Length * image).Magnitude, 1e-8);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(15)]
    public void Intensities_follow_the_Debye_formula(double radius)
    {
        var pair = new GaussianMixture([Gaussian.Round(1, new(1, 0, 0), 0.1), Gaussian.Round(2, new(-1, 0, 0), 0.1)]);
        double envelope = Math.Exp(-0.01 * radius * radius), phase = 2 * radius;
        double bessel = MathNet.Numerics.SpecialFunctions.BesselJ(0, phase), sinc = Math.Sin(phase) / phase;

        Assert.Equal(2 * Math.PI * envelope * (5 + 4 * bessel), pair.IntensityOnCircle(radius), 1e-8);
        Assert.Equal(4 * Math.PI * envelope * (5 + 4 * sinc), pair.IntensityOnSphere(radius), 1e-8);
    }
}
