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

    /// <summary>The best map, filtered and sharpened for model building. Null with the harmonic method.</summary>
    public DensityMap? Sharpened { get; init; }

    /// <summary>The expected RMS error of <see cref="Sharpened"/> at each voxel, in its units.</summary>
    public DensityMap? Confidence { get; init; }

    /// <summary>What relion_reconstruct gives.</summary>
    public required DensityMap Plain { get; init; }

    /// <summary>The plain map of the first half set. Only the two plain halves are independent.</summary>
    public required DensityMap PlainHalf1 { get; init; }

    public required DensityMap PlainHalf2 { get; init; }

    /// <summary>The particles that were kept, with their new poses. Null if the poses were not repaired.</summary>
    public ParticleStar? RefinedParticles { get; init; }

    /// <summary>The junk and the unusable images, as they came. Null if the poses were not repaired.</summary>
    public ParticleStar? RejectedParticles { get; init; }

    /// <summary>
    /// Whether the curve passed its test against the particles, even if it was forced. Null without a curve.
    /// </summary>
    public bool? CurveCompatible { get; init; }

    /// <summary>Why a curve was not fused, with the likely cause and the remedy. Null unless one was refused.</summary>
    public string? Refusal { get; init; }

    /// <summary>The report's verdict, in a few lines.</summary>
    public required string Summary { get; init; }

    public required string ReportJson { get; init; }

    /// <summary>A whole page, which needs no other file.</summary>
    public required string ReportHtml { get; init; }

    /// <summary>The texts of view.cxc and of the views' .bild files, by name. They belong beside the maps.</summary>
    public IReadOnlyDictionary<string, string> ChimeraXFiles { get; internal init; } = new Dictionary<string, string>();

    public required IReadOnlyList<Notice> Notices { get; init; }

    /// <summary>The files that were written, as absolute paths.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];
}
