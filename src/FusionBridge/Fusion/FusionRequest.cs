using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Fusion;

/// <summary>What a <see cref="FusionPipeline"/> is given besides the images.</summary>
/// <param name="OutputGrid">As wide as the sums' grid, and at least as fine.</param>
internal sealed record FusionRequest(MapGrid OutputGrid)
{
    /// <summary>Null if it is to be found.</summary>
    public Support? Support { get; init; }

    public RawCurve? Curve { get; init; }

    /// <summary>Null if the file or the particle's size is to tell.</summary>
    public QUnit? CurveUnit { get; init; }

    /// <summary>As given. They tell the curve's test how well the depth is known; null trusts the map.</summary>
    public ViewSet? Views { get; init; }

    /// <summary>Fuses even a curve that does not fit.</summary>
    public bool Force { get; init; }

    /// <summary>The paper's method, in place of the constrained one.</summary>
    public bool FitsHarmonics { get; init; }

    /// <summary>Lets the network add detail. A reference that guides a refinement must have none of it.</summary>
    public bool UsesLearnedPrior { get; init; }

    /// <summary>Also makes the sharpened map and its expected error.</summary>
    public bool Sharpens { get; init; }
}
