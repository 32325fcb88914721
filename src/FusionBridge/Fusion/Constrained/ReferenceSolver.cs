using System.Numerics.Tensors;
using FusionBridge.Alignment;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Constrained;

/// <summary>The constrained method on one coarse grid, for each half set by itself and without the curve.</summary>
/// <param name="isDark">Whether the images show the particle darker than the ice.</param>
internal sealed class ReferenceSolver(
    PointGroup symmetry, double radiusAngstrom, bool isDark, AlignmentSettings alignment) : IReferenceSolver
{
    private readonly Volume?[] _last = new Volume?[2];

    public Volume[]? Solve(FourierSums[] halves, Workers workers)
    {
        ShellStatistics both = ShellStatistics.Of(halves[0], halves[1], symmetry.Order, workers);
        if (!both.Noise.All(double.IsFinite))
        {
            return null;
        }

        ShellStatistics statistics = both with { MeanWeight = [.. both.MeanWeight.Select(weight => weight / 2)] };
        return [.. halves.Select((sums, half) => Solve(new(sums, statistics, symmetry), half, workers))];
    }

    private Volume Solve(SolverInput input, int half, Workers workers)
    {
        FourierSums sums = input.Sums;
        Symmetriser.Apply(symmetry, sums, workers);
        if (isDark)
        {
            sums.Invert(workers);
        }

        var grid = SolverGrid.For(sums, sums.Grid.Size, radiusAngstrom, input.Settings.PeriodInRadii.Coarse);
        var solver = new ConstrainedSolver(input, grid, new Support(radiusAngstrom), workers);
        int rounds = _last[half] is null ? alignment.SolverRounds.First : alignment.SolverRounds.Later;
        Volume density = _last[half] ??= solver.Wiener();
        solver.Improve(density, new Schedule(rounds));

        Volume map = density.Reboxed(sums.Grid.Size, workers);
        TensorPrimitives.Multiply(map.Data, isDark ? -1 : 1, map.Data);
        return map;
    }
}
