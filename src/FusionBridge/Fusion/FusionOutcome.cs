using FusionBridge.Alignment;
using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Fusion.Finishing;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion;

/// <summary>The corrected maps, and what the pipeline found on its way to them.</summary>
/// <param name="Curve">Null if none was given.</param>
internal sealed record FusionOutcome(ParticleExtent Extent, DensityMap EmOnly, TestedCurve? Curve)
{
    /// <summary>Null without a curve, or with one that was refused.</summary>
    public DensityMap? Fused { get; init; }

    /// <summary>Those of the best map. Null if they were taken as given.</summary>
    public RepairedPoses? Poses { get; init; }

    public ConstrainedSummary? Constrained { get; init; }

    public HarmonicSummary? Harmonic { get; init; }

    /// <summary>How much of the negative density that the solver clips was given back.</summary>
    public double RestoredShare { get; init; }

    public LearnedSummary? Learned { get; init; }

    public SharpenedMap? Sharpened { get; init; }
}

/// <param name="PixelSizesAngstrom">Of the solver's grids, from the first to the last.</param>
/// <param name="Curve">Null if none was fused.</param>
internal sealed record ConstrainedSummary(double[] PixelSizesAngstrom, Convergence Convergence, CurveWeight? Curve);
