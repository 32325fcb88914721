using System.Numerics.Tensors;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// The default method, from coarse to fine. Filling the gap takes hundreds of iterations but no detail, so it is done
/// on voxels of about 3 Å. Finer grids, down to the particles' own, then add the detail in a few rounds each.
/// </summary>
internal sealed class ConstrainedFusion
{
    private readonly SolverInput _input;
    private readonly SolverSettings _settings;
    private readonly ParticleExtent _extent;
    private readonly Workers _workers;
    private readonly (int Box, SolverGrid Grid)[] _levels;
    private (Volume Coarse, Volume Map)? _withoutCurve;

    public ConstrainedFusion(SolverInput input, ParticleExtent extent, Workers workers)
    {
        (_input, _settings, _extent, _workers) = (input, input.Settings, extent, workers);
        double radius = extent.Support.RadiusAngstrom;
        (double coarse, double fine) = _settings.PeriodInRadii;
        _levels = [.. Boxes(input.Sums.Grid, radius).Select((box, level) =>
            (box, SolverGrid.For(input.Sums, box, radius, level == 0 ? coarse : fine)))];
    }

    /// <summary>The voxel sizes of the grids, in Å, from the first to the last.</summary>
    public IEnumerable<double> PixelSizesAngstrom => _levels.Select(level => level.Grid.PixelSizeAngstrom);

    /// <summary>How the curve acted in the last solve that had one.</summary>
    public CurveWeight? CurveWeight { get; private set; }

    /// <summary>Of the solve without the curve, on the grid where the gap is filled.</summary>
    public Convergence? Convergence { get; private set; }

    /// <summary>
    /// The map on the sums' grid and grey scale. With and without a curve it has the same start, rounds and average.
    /// The one without is kept, and comes back itself for a curve of no relevance, so it must not be changed.
    /// </summary>
    public Volume Solve(SettledCurve? curve, Action<double>? progress = null)
    {
        (Volume coarse, Volume map) =
            _withoutCurve ??= SolveWithoutCurve(Meter(_settings.CoarseRounds, curve is null ? progress : null));
        if (curve is not null)
        {
            Action<int> onRound = Meter(_settings.Sensitivity.Rounds + _settings.CoarseRounds, progress);
            map = SolveWithCurve(coarse, map, curve.Smoothed(_extent.RgAngstrom), onRound);
        }

        progress?.Invoke(1);
        return map;
    }

    /// <summary>The map's width in the voxels of each grid. No step is more than twofold.</summary>
    private int[] Boxes(MapGrid grid, double radiusAngstrom)
    {
        double pixel = Math.Max(_settings.CoarsePixelAngstrom, radiusAngstrom / _settings.MostCoarseRadiusVoxels);
        double refinement = grid.Size / Math.Max(grid.WidthAngstrom / pixel, 16);
        int steps = refinement <= _settings.LeastRefinement ? 0 : (int)Math.Ceiling(Math.Log2(refinement));
        return [.. Enumerable.Range(0, steps).Select(Box), grid.Size];

        int Box(int step) => LineFft.FastLength((int)(grid.Size / Math.Pow(refinement, 1 - (double)step / steps)));
    }

    private (Volume Coarse, Volume Map) SolveWithoutCurve(Action<int> onRound)
    {
        (Volume coarse, Convergence, _) = FillGap(Solver(0), new Schedule(_settings.CoarseRounds), onRound);
        return (coarse, Refine(coarse, _ => new Schedule(_settings.FineRounds), onRound));
    }

    /// <summary>
    /// A curve has errors of its own, which it would add to a map that is right. So it moves the map only where the
    /// priors decide it, and no further than another plausible prior would.
    /// </summary>
    private Volume SolveWithCurve(Volume coarse, Volume fine, PairDistribution curve, Action<int> onRound)
    {
        const double LeastRelevance = 0.02;
        ConstrainedSolver solver = Solver(0);
        double open = Sensitivity(solver, coarse, () => onRound(0));
        double relevance = 1 / (1 + Math.Pow(_settings.HalfRelevanceChange / open, 4));
        SolutionModel? typical = SolutionModel.Of(new(coarse, solver.Grid.PixelSizeAngstrom), _workers);
        if (typical is null || !(relevance > LeastRelevance))
        {
            CurveWeight = new(typical is null ? 0 : Model(solver.Grid).LastQ, Relevance: 0, RobustWeight: 1);
            return fine;
        }

        Schedule schedule =
            new(_settings.CoarseRounds, Model(solver.Grid), _settings.CurveWeight, _settings.RoundsBeforeCurve);
        (Volume following, _, double robustWeight) = FillGap(solver, schedule, onRound);
        relevance *= Math.Min(1, _settings.MostCurveChange * open / Change(coarse, following));
        CurveWeight = new CurveWeight(schedule.Curve!.LastQ, relevance, robustWeight);

        double weight = robustWeight * _settings.CurveWeight;
        following = Refine(following, grid => new Schedule(_settings.FineRounds, Model(grid), weight), onRound);
        TensorPrimitives.Lerp(fine.Data, following.Data, (float)relevance, following.Data);
        return following;

        CurveModel Model(SolverGrid grid) => new(typical, curve, grid.Q(1), grid.Size / 2 - 1);
    }

    /// <summary>Iterates on the coarsest grid from the Wiener-filtered map, and averages the last rounds.</summary>
    private (Volume Mean, Convergence Convergence, double RobustWeight) FillGap(
        ConstrainedSolver solver, Schedule schedule, Action<int> onRound)
    {
        Volume density = solver.Wiener(), before = density.Clone(), mean = new(density.Size);
        Convergence convergence = null!;
        int round = 0, averaged = _settings.AveragedRounds;
        double robustWeight = solver.Improve(density, schedule, () =>
        {
            convergence = Convergence.Of(++round * _settings.IterationsPerRound, before, density);
            density.Data.CopyTo(before.Data, 0);
            if (round > schedule.Rounds - averaged)
            {
                TensorPrimitives.MultiplyAdd(density.Data, 1f / averaged, mean.Data, mean.Data);
            }

            onRound(0);
        });
        return (mean, convergence, robustWeight);
    }

    /// <summary>How far the map moves when the prior on its compactness changes.</summary>
    private double Sensitivity(ConstrainedSolver solver, Volume map, Action onRound)
    {
        (double factor, int rounds) = _settings.Sensitivity;
        SolverSettings other = _settings with { RidgeWeight = _settings.RidgeWeight * (float)factor };
        Volume swollen = map.Clone();
        solver.Improve(swollen, new Schedule(rounds, Settings: other), onRound);
        return Change(map, swollen);
    }

    /// <summary>The sine of the angle between two maps of the coarsest grid, at low resolution.</summary>
    private double Change(Volume from, Volume to)
    {
        double cosine = TensorPrimitives.CosineSimilarity<float>(LowPassed(from), LowPassed(to));
        return Math.Sqrt(Math.Max(1 - cosine * cosine, 1e-12));

        float[] LowPassed(Volume map) =>
            MapSpectrum.Of(new(map, _levels[0].Grid.PixelSizeAngstrom), _workers)
                .Resized(map.Size, q => q > 0 && q < Math.Tau / _settings.ChangeResolutionAngstrom ? 1 : 0).Volume.Data;
    }

    /// <summary>From the coarsest grid's solution to the map on the sums' grid.</summary>
    private Volume Refine(Volume density, Func<SolverGrid, Schedule> scheduleOn, Action<int> onRound)
    {
        foreach (int level in Enumerable.Range(1, _levels.Length - 1))
        {
            (int box, SolverGrid grid) = _levels[level];
            density = Resampling.Refined(density, _levels[level - 1].Box, box, grid.Extent, _workers);
            Solver(level).Improve(density, scheduleOn(grid), () => onRound(level));
        }

        return VolumeSampling.Averaged(density, _input.Symmetry.GridRotations, _workers)
            .Reboxed(_input.Sums.Grid.Size, _workers);
    }

    private ConstrainedSolver Solver(int level) => new(_input, _levels[level].Grid, _extent.Support, _workers);

    /// <summary>Turns the rounds done on each level into a share of the work.</summary>
    private Action<int> Meter(int coarseRounds, Action<double>? progress)
    {
        double[] costs = [.. _levels.Select(level => Math.Pow(level.Grid.Size, 3))];
        double total = costs[0] * coarseRounds + costs[1..].Sum() * _settings.FineRounds, done = 0;
        return level => progress?.Invoke((done += costs[level]) / total);
    }
}
