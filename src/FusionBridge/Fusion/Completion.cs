using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Fusion.Finishing;
using FusionBridge.Fusion.Learned;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion;

/// <summary>
/// What follows the constrained solver, for the maps with and without the curve alike: negative density comes back, the
/// learned prior adds detail, and the best map is sharpened.
/// </summary>
internal sealed class Completion
{
    private readonly MapGrid _outputGrid;
    private readonly RunContext _context;
    private readonly DirectionalSignal _signal;
    private readonly NegativeDensity _negative;
    private readonly string? _skippedBecause;
    private readonly LearnedStage? _prior;

    /// <summary>Tests the learned prior, where that might help.</summary>
    /// <param name="images">Those from which the maps are solved.</param>
    public Completion(SolverInput images, ParticleExtent extent, FusionRequest request, RunContext context)
    {
        (_outputGrid, _context) = (request.OutputGrid, context);
        _signal = new DirectionalSignal(images, extent.Support.RadiusAngstrom, context.Workers);
        _negative = new NegativeDensity(images, _signal, request.Support, context.Workers);
        _skippedBecause = request.UsesLearnedPrior ? LearnedStage.ReasonToSkip(_signal) : "it was turned off";
        _prior = _skippedBecause is null
            ? new(images, extent, _signal, context.Workers, context.Stage("Testing the learned prior"))
            : null;
    }

    public double RestoredShare => _negative.Share;

    /// <param name="solution">On the output grid. It comes back to the bit where there is nothing to change.</param>
    /// <param name="stage">The name under which the network's progress shows.</param>
    public CompletedMap Of(DensityMap solution, string stage)
    {
        Volume map = _negative.Restore(Resampling.OnGrid(solution.Volume, _signal.Grid, _context.Workers).Volume);
        LearnedMap learned =
            _prior?.Improve(map, _context.Stage(stage)) ?? new(map, null, LearnedSummary.Skipped(_skippedBecause!));
        bool unchanged = RestoredShare == 0 && learned.Variance is null;
        return new(unchanged ? solution : Resampling.OnGrid(learned.Map, _outputGrid, _context.Workers), learned);
    }

    public SharpenedMap Sharpen(CompletedMap best) =>
        SharpenedMap.Of(best.Learned, _signal, _outputGrid, _context.Workers);
}

/// <param name="Map">On the output grid.</param>
/// <param name="Learned">The same on the sums' grid, with what the network did to it.</param>
internal sealed record CompletedMap(DensityMap Map, LearnedMap Learned);
