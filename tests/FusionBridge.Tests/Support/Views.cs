using FusionBridge.Diagnostics;
using FusionBridge.Microscopy;

namespace FusionBridge.Tests.Support;

/// <summary>Particles that have a view and nothing else.</summary>
internal static class Views
{
    /// <summary>Spread evenly over the band between two tilts from z.</summary>
    public static ParticleSet Between(double leastTiltDegrees, double mostTiltDegrees, int count = 4000)
    {
        var random = new Random(1);
        Particle[] particles = [.. Enumerable.Range(0, count).Select(i =>
        {
            double cosine = double.Lerp(
                double.CosPi(leastTiltDegrees / 180), double.CosPi(mostTiltDegrees / 180), random.NextDouble());
            return new Particle(
                new Pose(360 * random.NextSingle(), (float)(180 * double.AcosPi(cosine)), 0),
                default,
                default,
                0,
                1 + i % 2);
        })];
        return new ParticleSet([new OpticsGroup { BoxSize = 48, PixelSizeAngstrom = 3 }], particles, null);
    }

    public static ViewSet ToViewSet(this ParticleSet set, string symmetry = "C1") =>
        ViewSet.Of(set.Particles, PointGroup.Parse(symmetry));
}
