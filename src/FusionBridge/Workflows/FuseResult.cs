using FusionBridge.Numerics;

namespace FusionBridge.Workflows;

/// <summary>The maps of a fusion, all on the particles' grid, in their frame and on RELION's grey scale.</summary>
public sealed record FuseResult
{
    internal FuseResult()
    {
    }

    /// <summary>The corrected map. Null without a curve, or with one that does not fit.</summary>
    public DensityMap? Fused { get; init; }

    /// <summary>The same method without the curve.</summary>
    public required DensityMap EmOnly { get; init; }

    /// <summary>What relion_reconstruct gives.</summary>
    public required DensityMap Plain { get; init; }

    /// <summary>The plain map of the first half set. Only the two plain halves are independent.</summary>
    public required DensityMap PlainHalf1 { get; init; }

    public required DensityMap PlainHalf2 { get; init; }

    public required IReadOnlyList<Notice> Notices { get; init; }

    /// <summary>The files that were written, as absolute paths.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];
}
