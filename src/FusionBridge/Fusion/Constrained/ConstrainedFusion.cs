using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Fusion.Constrained;

/// <summary>The default method: from the sums to a map without the curve, and from that map to one with it.</summary>
internal sealed class ConstrainedFusion(FourierSums sums, ShellStatistics statistics, PointGroup symmetry, Survey survey, Workers workers)
{
    private const int Iterations = 100;

    private Measurement? _measurement;
    private ConstrainedSolver? _solver;
    private Volume? _emOnly;

    /// <summary>The map on the sums' grid and grey scale, with the curve if one is given.</summary>
    public Volume Solve(SettledCurve? curve, Action<double>? progress = null)
    {
        double radius = survey.Support.RadiusAngstrom;
        var grid = SolverGrid.For(sums, sums.Grid.PixelSizeAngstrom, radius, 4 * radius);
        _measurement ??= new Measurement(sums, statistics, grid, survey.DensityUnit, workers);
        _solver ??= new ConstrainedSolver(_measurement, survey.Support.On(grid, workers), symmetry, workers);
        int done = 0;
        Volume density = _emOnly ??= _solver.Solve(_solver.Wiener(), null, Iterations, () => progress?.Invoke(++done / (double)Iterations));
        if (curve is not null)
        {
            var smooth = PairDistribution.Fit(curve.Trusted, curve.Guinier?.RgAngstrom ?? radius / 2);
            density = _solver.Solve(density, smooth, Iterations, () => progress?.Invoke(++done / (double)Iterations));
        }

        Volume map = VolumeSampling.Averaged(density, symmetry.GridRotations, workers).Reboxed(sums.Grid.Size);
        float[] gain = RadialProfile.Table(map, r => r < grid.Extent / 2 ? survey.DensityUnit / _measurement.Loss(r) : 0);
        RadialProfile.MultiplyAdd(map, gain, new float[gain.Length], workers);
        return map;
    }
}
