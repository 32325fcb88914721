using FusionBridge.Numerics;
using FusionBridge.Scattering;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Scattering;

public sealed class CurveModelTests
{
    private static readonly Workers Two = new(2);
    private static readonly Vector3D Z = new(0, 0, 1);
    private static readonly DensityMap Map = MapOf(depth: 1);
    private static readonly SolutionModel Typical = SolutionModel.Of(Map, Two)!;

    [Fact]
    public void A_map_fits_its_own_curve_on_any_grey_scale()
    {
        CurveModel model = ModelFor(q => 50 * Typical.IntensityAt(q, CurveErrors.Hydration));
        var brighter = Map with { Volume = new(Map.Size, [.. Map.Volume.Data.Select(value => 7 * value)]) };

        Assert.InRange(model.Count, 5, 9);
        Assert.All(model.Misfit(brighter, Two), misfit => Assert.Equal(0, misfit, 0.02));
    }

    [Fact]
    public void A_water_layer_or_a_B_factor_one_deviation_off_costs_less_than_one()
    {
        double hydration = CurveErrors.Hydration + CurveErrors.HydrationDeviation;
        CurveModel wetter = ModelFor(q => Typical.IntensityAt(q, hydration));
        CurveModel blurred = ModelFor(q => Typical.IntensityAt(q, CurveErrors.Hydration)
            * Math.Exp(-CurveErrors.BFactorDeviation * q * q / (8 * Math.PI * Math.PI)));

        Assert.InRange(wetter.ChiSquare(wetter.Misfit(Typical)), 0.1, 1);
        Assert.InRange(blurred.ChiSquare(blurred.Misfit(Typical)), 0.02, 1);
    }

    [Theory]
    [InlineData(0.85)]
    [InlineData(1.15)]
    public void The_curve_of_a_stretched_molecule_tells_the_stretch(double depth)
    {
        SolutionModel other = SolutionModel.Of(MapOf(depth), Two)!;

        (double logFactor, double error) = ModelFor(q => other.IntensityAt(q, CurveErrors.Hydration)).Stretch(Z, Two);

        Assert.Equal(Math.Log(depth), logFactor, 0.04);
        Assert.InRange(error, 0.03, 0.12);
    }

    private static DensityMap MapOf(double depth) => new(
        BeadRenderer.Map(
            new(BeadMolecule.Lopsided().Parts.Select(
                bead => bead with { Centre = bead.Centre with { Z = depth * bead.Centre.Z } })),
            new MapGrid(48, 3.4)),
        3.4);

    private static CurveModel ModelFor(Func<double, double> intensity)
    {
        double rg = Typical.Body.RgAngstrom;
        SaxsPoint[] points = [.. Enumerable.Range(4, 96).Select(i => 0.002 * i)
            .Select(q => new SaxsPoint(q, intensity(q), 0.003 * intensity(q)))];
        return new CurveModel(Typical, PairDistribution.Fit(new(points), rg), 0.8 / rg, mostShells: 20);
    }
}
