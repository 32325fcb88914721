using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Tests.Fusion.Learned;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Fusion;

public sealed class NegativeDensityTests
{
    private static readonly Gaussian[] Lobe = [.. BeadMolecule.Lobe(default, 26, 1, seed: 5)];

    private static readonly SimulatedProject Haloed = new()
    {
        Molecule = new([.. Lobe, Gaussian.Round(-0.7 * Lobe.Sum(bead => bead.Mass), default, 22)]),
        BoxSize = 48,
        PixelSizeAngstrom = 3.4,
        Particles = 800,
        ViewCapDegrees = 180,
        SignalToNoise = 0.3,
    };

    [Fact]
    public void With_even_views_a_negative_halo_comes_back_and_the_map_is_no_worse_than_the_plain_one()
    {
        using var run = new Comparison(Haloed);

        FuseResult result = run.Without;

        Assert.InRange(Halo(result.EmOnly) / Halo(run.Truth), 0.7, 1.1);
        Assert.InRange(Error(result.EmOnly, 20), 0, 1.02 * Error(result.Plain, 20));
        Assert.InRange(Error(result.EmOnly, 8), 0, Error(result.Plain, 8));

        double Error(DensityMap map, double resolution) => TruthScore.RelativeError(map, run.Truth, resolution);
        static double Halo(DensityMap map) => map.Within(point => point.Length is > 34 and < 44).Sum();
    }

    [Fact]
    public void With_a_gap_the_map_stays_positive()
    {
        using var run = new Comparison(Haloed with { ViewCapDegrees = 30 });

        Assert.Equal(0, run.Without.EmOnly.Volume.Data.Min());
    }

    [Fact]
    public void Junk_in_random_poses_does_not_pass_for_even_views()
    {
        using var folder = new Scratch();
        (Haloed with { ViewCapDegrees = 30 }).Write(folder.Path);
        using LoadedParticles loaded =
            ParticleLoader.Load(new FuseOptions { ParticlesPath = folder["particles.star"] }, true, new NoticeLog());
        var random = new Random(1);
        Particle[] spoilt = [.. loaded.Set.Particles.ToArray().Select((one, i) => i % 7 > 0 ? one : one with
        {
            Pose = new(360 * random.NextSingle(), 180 * float.AcosPi(2 * random.NextSingle() - 1), 0),
        })];

        FuseResult result =
            FuseWorkflow.Run(new FuseOptions { Particles = loaded.Set with { Particles = spoilt }, KeepPoses = true });

        Assert.Equal(0, (double)result.Report("solver")["negative_density_restored"]!);
    }

    [Fact]
    public void A_given_diameter_still_bounds_the_map()
    {
        using var run = new Comparison(Haloed, new FuseOptions { DiameterAngstrom = 90 });

        Assert.True(run.Without.EmOnly.Volume.Data.Min() < 0);
        Assert.Equal(0, run.Without.EmOnly.Within(point => point.Length > 45.1).Rms());
    }
}
