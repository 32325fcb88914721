using FusionBridge.Microscopy;
using FusionBridge.Particles;

namespace FusionBridge.Workflows;

/// <summary>
/// Particles that are checked and ready, with what their job's folder says of them. The job's values are null for other
/// input; options that the user gave come before them. Disposing closes the stacks that were opened for them.
/// </summary>
public sealed class LoadedParticles : IDisposable
{
    internal LoadedParticles()
    {
    }

    public required ParticleSet Set { get; init; }

    /// <summary>Every file that was or may be read, as absolute paths, so that no output replaces one.</summary>
    public required IReadOnlyList<string> InputFiles { get; init; }

    /// <summary>
    /// False where the half sets were drawn here. Such halves were not refined apart, and their FSC flatters.
    /// </summary>
    public required bool HasGivenHalfSets { get; init; }

    public string? Symmetry { get; init; }

    public double? DiameterAngstrom { get; init; }

    public string? MaskPath { get; init; }

    public HalfMapPaths? HalfMaps { get; init; }

    internal bool IsFromCryoSparc { get; init; }

    /// <summary>Null unless the particles came from RELION's tables, and those can be read again.</summary>
    internal SourceTables? Tables { get; init; }

    internal IImageSource? OwnedImages { get; init; }

    public void Dispose() => OwnedImages?.Dispose();
}
