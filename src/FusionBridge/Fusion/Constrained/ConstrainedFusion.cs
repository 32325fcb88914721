using System.Numerics.Tensors;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;
using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// The default method, from coarse to fine. Filling the gap takes hundreds of iterations but no detail, so it is done
/// on voxels of about 3 Å. Finer grids, down to the particles' own, then add the detail in a few rounds each.
/// </summary>
internal sealed class ConstrainedFusion
{
    private const double CoarsePixelAngstrom = 3.3, MostCoarseRadiusVoxels = 32;
    private const double CoarsePeriodInRadii = 3, FinePeriodInRadii = 2.5;

    /// <summary>The coarse grid is the particles' own if that is at most this much finer.</summary>
    private const double LeastRefinement = 1.4;

    private const int RoundsWithoutCurve = 13, ProbeRounds = 5, RoundsWithCurve = 7, FreshRounds = 3, FineRounds = 2;

    /// <summary>About how much the right pressure differs between molecules.</summary>
    private const double ProbePressure = 1.4;

    /// <summary>The χ² at which <see cref="RoomFor"/> is a half.</summary>
    private const double HalfRoomChiSquare = 12;

    /// <summary>
    /// The solutions with and without the curve err in different ways, so the result is their mean. That lets the
    /// one with the curve follow it more closely than its errors alone would.
    /// </summary>
    private const double CurveEmphasis = 4, ShareWithoutCurve = 0.5;

    private readonly FourierSums _sums;
    private readonly ShellStatistics _statistics;
    private readonly PointGroup _symmetry;
    private readonly Survey _survey;
    private readonly Workers _workers;
    private readonly (int Box, SolverGrid Grid)[] _levels;
    private (Volume Coarse, Volume Fine)? _withoutCurve;

    public ConstrainedFusion(
        FourierSums sums, ShellStatistics statistics, PointGroup symmetry, Survey survey, Workers workers)
    {
        (_sums, _statistics, _symmetry, _survey, _workers) = (sums, statistics, symmetry, survey, workers);
        double radius = survey.Support.RadiusAngstrom;
        _levels = [.. Boxes(sums.Grid, radius).Select((box, level) =>
            (box, SolverGrid.For(sums, box, radius, level == 0 ? CoarsePeriodInRadii : FinePeriodInRadii)))];
    }

    /// <summary>The voxel sizes of the grids, in Å, from the first to the last.</summary>
    public IEnumerable<double> PixelSizesAngstrom => _levels.Select(level => level.Grid.PixelSizeAngstrom);

    /// <summary>How the curve acted in the last solve that had one.</summary>
    public CurveUse? CurveUse { get; private set; }

    /// <summary>The map on the sums' grid and grey scale. With a curve it starts from the solution without.</summary>
    public Volume Solve(SettledCurve? curve, Action<double>? progress = null)
    {
        (Volume coarse, Volume fine) =
            _withoutCurve ??= SolveWithoutCurve(Meter(RoundsWithoutCurve, curve is null ? progress : null));
        if (curve is not null)
        {
            PairDistribution smooth = curve.Smoothed(_survey.RgAngstrom);
            Volume following = SolveWithCurve(coarse, smooth, Meter(ProbeRounds + RoundsWithCurve, progress));
            TensorPrimitives.Lerp(following.Data, fine.Data, (float)ShareWithoutCurve, following.Data);
            fine = following;
        }

        progress?.Invoke(1);
        return VolumeSampling.Averaged(fine, _symmetry.GridRotations, _workers).Reboxed(_sums.Grid.Size, _workers);
    }

    /// <summary>The map's width in the voxels of each grid. No step is more than twofold.</summary>
    private static int[] Boxes(MapGrid grid, double radiusAngstrom)
    {
        double coarse = grid.WidthAngstrom / Math.Max(CoarsePixelAngstrom, radiusAngstrom / MostCoarseRadiusVoxels);
        double refinement = grid.Size / Math.Max(coarse, 16);
        int steps = refinement <= LeastRefinement ? 0 : (int)Math.Ceiling(Math.Log2(refinement));
        return [.. Enumerable.Range(0, steps).Select(Box), grid.Size];

        int Box(int step) => LineFft.FastLength((int)(grid.Size / Math.Pow(refinement, 1 - (double)step / steps)));
    }

    private (Volume Coarse, Volume Fine) SolveWithoutCurve(Action<int> onRound)
    {
        Volume coarse;
        using (ConstrainedSolver solver = Solver(0))
        {
            coarse = solver.Wiener();
            solver.Improve(coarse, _symmetry, new Course(RoundsWithoutCurve), () => onRound(0));
        }

        return (coarse, Refine(coarse, _ => new Course(FineRounds), onRound));
    }

    private Volume SolveWithCurve(Volume withoutCurve, PairDistribution curve, Action<int> onRound)
    {
        Volume density = withoutCurve.Clone();
        double emphasis;
        using (ConstrainedSolver solver = Solver(0))
        {
            var model = new CurveModel(solver.Grid, curve, _workers);
            double room = RoomFor(model, solver, withoutCurve, () => onRound(0));
            emphasis = room * CurveEmphasis;
            double credence = solver.Improve(
                density, _symmetry, new Course(RoundsWithCurve, model, emphasis, FreshRounds), () => onRound(0));
            CurveUse = new CurveUse(solver.Grid.Q(model.Count + 0.5), room, credence);
        }

        return Refine(
            density, grid => new Course(FineRounds, new CurveModel(grid, curve, _workers), emphasis), onRound);
    }

    /// <summary>
    /// A curve has errors of its own, which it would add to a map that is right. So it counts only as far as two things
    /// hold: that the map's own curve still depends on the priors, and that it misses the measured one by more than
    /// chance.
    /// </summary>
    private double RoomFor(CurveModel model, ConstrainedSolver solver, Volume withoutCurve, Action onRound)
    {
        Volume swollen = withoutCurve.Clone();
        solver.Improve(swollen, _symmetry, new Course(ProbeRounds, PressureFactor: ProbePressure), onRound);
        Vector<double> misfit = model.Misfit(withoutCurve);
        double open = model.ChiSquare(model.Misfit(swollen) - misfit);
        double missed = model.ChiSquare(misfit) - (model.Count - 1);
        double odds = Math.Pow(Math.Clamp(missed, 0, Math.Max(open, 0)) / HalfRoomChiSquare, 2);
        return odds / (1 + odds);
    }

    private Volume Refine(Volume density, Func<SolverGrid, Course> courseOn, Action<int> onRound)
    {
        foreach (int level in Enumerable.Range(1, _levels.Length - 1))
        {
            (int box, SolverGrid grid) = _levels[level];
            density = Resampling.Refined(density, _levels[level - 1].Box, box, grid.Extent, _workers);
            using ConstrainedSolver solver = Solver(level);
            solver.Improve(density, _symmetry, courseOn(grid), () => onRound(level));
        }

        return density;
    }

    private ConstrainedSolver Solver(int level) =>
        new(_sums, _statistics, _levels[level].Grid, _survey.Support, _workers);

    /// <summary>Turns the rounds done on each level into a share of the work.</summary>
    private Action<int> Meter(int coarseRounds, Action<double>? progress)
    {
        double[] costs = [.. _levels.Select(level => Math.Pow(level.Grid.Size, 3))];
        double total = costs[0] * coarseRounds + costs[1..].Sum() * FineRounds, done = 0;
        return level => progress?.Invoke((done += costs[level]) / total);
    }
}
