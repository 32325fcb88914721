using FusionBridge.Diagnostics;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Reports;

namespace FusionBridge.Tests.Reports;

public sealed class AdviceTests
{
    [Theory]
    [InlineData(0, 3, "C1", 4000)]
    [InlineData(0, 10, "C1", 4000)]
    [InlineData(0, 30, "C1", 500)]
    [InlineData(0, 45, "C1", 50000)]
    [InlineData(20, 25, "D2", 4000)]
    [InlineData(85, 95, "C3", 4000)]
    public void The_forecast_is_what_tilted_particles_give(double least, double most, string symmetry, int count)
    {
        ParticleSet flat = Views.Between(least, most, count);

        TiltForecast[] forecasts = TiltForecast.Of(flat.ToViewSet(symmetry), [10, 20, 30, 40, 50], Workers.AllCores);

        Assert.Equal(5, forecasts.Length);
        Assert.All(forecasts, forecast =>
        {
            var found = Coverage.Of(Tilted(flat, forecast.TiltDegrees).ToViewSet(symmetry), Workers.AllCores);
            Assert.Equal(found.UnsampledShare, forecast.UnsampledShare, 0.02);
            Assert.Equal(found.ScfStar, forecast.ScfStar, 0.05);
        });
    }

    [Theory]
    [InlineData(0, 7, 4000, 50.0, "is likely to help")]
    [InlineData(0, 13, 4000, 50.0, "may help a little")]
    [InlineData(0, 70, 4000, 20.0, "is unlikely to help")]
    [InlineData(0, 180, 4000, null, "is unlikely to help")]
    [InlineData(85, 95, 4000, null, "is unlikely to help")]
    [InlineData(0, 7, 50, null, "is likely to help")]
    public void Narrower_views_call_for_more_tilt_and_for_a_curve(
        double least, double most, int count, double? tilt, string curve)
    {
        ViewSet views = Views.Between(least, most, count).ToViewSet();

        var advice = Advice.Of(views, Coverage.Of(views, Workers.AllCores), hasCurve: false, Workers.AllCores);

        Assert.Equal((tilt, $"A SAXS curve {curve}"), (advice.RecommendedTiltDegrees, advice.Curve!.Headline));
    }

    /// <summary>Each particle lies at a random angle on the grid, and the stage turns about y.</summary>
    private static ParticleSet Tilted(ParticleSet set, double tiltDegrees)
    {
        var random = new Random(2);
        var stage = Rotation.About(new(0, 1, 0), double.DegreesToRadians(tiltDegrees));
        return set with
        {
            Particles = Array.ConvertAll(set.Particles.ToArray(), particle => particle with
            {
                Pose = Pose.FromRotation(
                    stage * (particle.Pose with { PsiDegrees = 360 * random.NextSingle() }).ToRotation()),
            }),
        };
    }
}
