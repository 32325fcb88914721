using FusionBridge.Numerics;
using FusionBridge.Scattering;
using FusionBridge.Simulation;
using MathNet.Numerics.Distributions;

namespace FusionBridge.Tests.Scattering;

public sealed class MapCurveTests
{
    private static readonly GaussianMixture Molecule = BeadMolecule.Lopsided();

    [Theory]
    [InlineData(48, 3.0)]
    [InlineData(63, 2.4)]
    [InlineData(96, 1.6)]
    public void A_map_scatters_as_its_beads_do(int size, double pixel)
    {
        DensityMap map = Render(Molecule, size, pixel);
        Func<double, double> exact = Curves.Of(Molecule);

        var curve = MapCurve.Of(map, 0.3, Workers.AllCores);

        Assert.Equal(1, curve.IntensityAt(0) / Math.Pow(map.Volume.Data.Sum(value => (double)value), 2), 1e-4);
        for (double q = 0.003; q < 0.3; q += 0.011)
        {
            Assert.Equal(1, curve.IntensityAt(q) / curve.IntensityAt(0) / exact(q), 0.01);
        }
    }

    [Fact]
    public void The_particle_is_found_in_noise_with_its_weak_domain_and_without_specks()
    {
        var withWeakDomain = new GaussianMixture(
            [.. BeadMolecule.Lobe(default, 28, 1, 1), .. BeadMolecule.Lobe(new(44, 0, 0), 20, 0.3, 2)]);
        DensityMap map = Render(withWeakDomain, 64, 2.6);
        double truth = Moments.Of(map).RgAngstrom, peak = map.Volume.Data.Max();
        var random = new Random(1);
        map.Volume[8, 8, 8] = (float)(40 * peak);
        foreach (ref float voxel in map.Volume.Data.AsSpan())
        {
            voxel += (float)Normal.Sample(random, 0, 0.2 * peak);
        }

        ParticleBody body = ParticleBody.Find(MapSpectrum.Of(map, Workers.AllCores))!;

        Assert.Equal(truth, body.RgAngstrom, 0.04 * truth);
    }

    [Fact]
    public void Stretching_a_body_scales_its_spread_along_that_axis_alone()
    {
        ParticleBody body = ParticleBody.Find(MapSpectrum.Of(Render(Molecule, 48, 3), Workers.AllCores))!;
        Vector3D axis = new Vector3D(1, 0, 1).Normalized(), across = new(0, 1, 0);

        Moments stretched = body.Stretched(axis, 1.5).Moments;

        Assert.Equal(2.25, stretched.Along(axis) / body.Moments.Along(axis), 0.03);
        Assert.Equal(1, stretched.Along(across) / body.Moments.Along(across), 0.01);
    }

    private static DensityMap Render(GaussianMixture molecule, int size, double pixel) =>
        new SimulatedProject { Molecule = molecule, BoxSize = size, PixelSizeAngstrom = pixel }.Truth();
}
