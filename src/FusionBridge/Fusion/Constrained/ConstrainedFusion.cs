using System.Numerics.Tensors;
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
    private readonly SolverInput _input;
    private readonly SolverSettings _settings;
    private readonly ParticleExtent _extent;
    private readonly Workers _workers;
    private readonly (int Box, SolverGrid Grid)[] _levels;
    private (Volume Coarse, Volume Fine)? _withoutCurve;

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

    /// <summary>The map on the sums' grid and grey scale. With a curve it starts from the solution without.</summary>
    public Volume Solve(SettledCurve? curve, Action<double>? progress = null)
    {
        (Volume coarse, Volume fine) =
            _withoutCurve ??= SolveWithoutCurve(Meter(_settings.RoundsWithoutCurve, curve is null ? progress : null));
        if (curve is not null)
        {
            PairDistribution smooth = curve.Smoothed(_extent.RgAngstrom);
            int rounds = _settings.Sensitivity.Rounds + _settings.RoundsWithCurve.All;
            Volume following = SolveWithCurve(coarse, smooth, Meter(rounds, progress));
            TensorPrimitives.Lerp(following.Data, fine.Data, (float)_settings.ShareWithoutCurve, following.Data);
            fine = following;
        }

        progress?.Invoke(1);
        return VolumeSampling.Averaged(fine, _input.Symmetry.GridRotations, _workers)
            .Reboxed(_input.Sums.Grid.Size, _workers);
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

    private (Volume Coarse, Volume Fine) SolveWithoutCurve(Action<int> onRound)
    {
        Volume coarse;
        using (ConstrainedSolver solver = Solver(0))
        {
            coarse = solver.Wiener();
            Volume before = coarse.Clone();
            solver.Improve(coarse, new Schedule(_settings.RoundsWithoutCurve), () =>
            {
                int iterations = (Convergence?.Iterations ?? 0) + _settings.IterationsPerRound;
                Convergence = Convergence.Of(iterations, before, coarse);
                coarse.Data.CopyTo(before.Data, 0);
                onRound(0);
            });
        }

        return (coarse, Refine(coarse, _ => new Schedule(_settings.FineRounds), onRound));
    }

    private Volume SolveWithCurve(Volume withoutCurve, PairDistribution curve, Action<int> onRound)
    {
        Volume density = withoutCurve.Clone();
        double weight;
        using (ConstrainedSolver solver = Solver(0))
        {
            CurveModel model = Model(solver.Grid);
            double relevance = Relevance(model, solver, withoutCurve, () => onRound(0));
            weight = relevance * _settings.CurveWeight;
            (int rounds, int burnIn) = _settings.RoundsWithCurve;
            double robustWeight = solver.Improve(density, new(rounds, model, weight, burnIn), () => onRound(0));
            CurveWeight = new CurveWeight(solver.Grid.Q(model.Count + 0.5), relevance, robustWeight);
        }

        return Refine(density, grid => new Schedule(_settings.FineRounds, Model(grid), weight), onRound);

        CurveModel Model(SolverGrid grid) => new(grid, curve, _settings, _workers);
    }

    /// <summary>
    /// A curve has errors of its own, which it would add to a map that is right. So it counts only as far as two things
    /// hold: that the map's own curve still depends on the priors, and that it misses the measured one by more than
    /// chance.
    /// </summary>
    private double Relevance(CurveModel model, ConstrainedSolver solver, Volume withoutCurve, Action onRound)
    {
        (double factor, int rounds) = _settings.Sensitivity;
        SolverSettings other = _settings with { RidgeWeight = _settings.RidgeWeight * (float)factor };
        Volume swollen = withoutCurve.Clone();
        solver.Improve(swollen, new Schedule(rounds, Settings: other), onRound);
        Vector<double> misfit = model.Misfit(withoutCurve);
        double open = model.ChiSquare(model.Misfit(swollen) - misfit);
        double missed = model.ChiSquare(misfit) - (model.Count - 1);
        double odds = Math.Pow(Math.Clamp(missed, 0, Math.Max(open, 0)) / _settings.HalfRelevanceChiSquare, 2);
        return odds / (1 + odds);
    }

    private Volume Refine(Volume density, Func<SolverGrid, Schedule> scheduleOn, Action<int> onRound)
    {
        foreach (int level in Enumerable.Range(1, _levels.Length - 1))
        {
            (int box, SolverGrid grid) = _levels[level];
            density = Resampling.Refined(density, _levels[level - 1].Box, box, grid.Extent, _workers);
            using ConstrainedSolver solver = Solver(level);
            solver.Improve(density, scheduleOn(grid), () => onRound(level));
        }

        return density;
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
