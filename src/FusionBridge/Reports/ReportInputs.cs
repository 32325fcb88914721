using System.Text.Json.Nodes;
using FusionBridge.Alignment;
using FusionBridge.Diagnostics;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Reports;

/// <summary>
/// Everything that a fusion's report tells of. The maps share one grid. The free-form sections have snake_case keys
/// that end in their unit, such as "diameter_angstrom"; they go into the JSON as they are and into the page as tables.
/// </summary>
internal sealed record ReportInputs
{
    public required int ParticleCount { get; init; }

    /// <summary>Those of the plain maps.</summary>
    public required ViewSet GivenViews { get; init; }

    /// <summary>Those of the corrected maps.</summary>
    public required ViewSet Views { get; init; }

    public required PoseSummary Poses { get; init; }

    public required PointGroup Symmetry { get; init; }

    public required DensityMap Plain { get; init; }

    public required DensityMap PlainHalf1 { get; init; }

    public required DensityMap PlainHalf2 { get; init; }

    /// <summary>False if the halves were split here and not kept apart by the refinement.</summary>
    public bool HalvesAreIndependent { get; init; } = true;

    /// <summary>Of a sphere about the box's centre that holds the particle.</summary>
    public required double DiameterAngstrom { get; init; }

    public required DensityMap EmOnly { get; init; }

    /// <summary>Null without a curve, or with one that was refused.</summary>
    public DensityMap? Fused { get; init; }

    /// <summary>Null with the harmonic method, as are the next three.</summary>
    public DensityMap? Sharpened { get; init; }

    public DensityMap? Confidence { get; init; }

    public SharpeningSummary? Sharpening { get; init; }

    public LearnedSummary? Learned { get; init; }

    public SettledCurve? Curve { get; init; }

    /// <summary>Needed with a curve.</summary>
    public Compatibility? Compatibility { get; init; }

    /// <summary>The share from 0 to 1 of each Fourier shell that the images decide.</summary>
    public required IReadOnlyList<double> MeasuredShares { get; init; }

    /// <summary>Under a resolution limit these end before the maps' own, whose finer shells are empty.</summary>
    public int Shells => MeasuredShares.Count;

    /// <summary>The files that were read.</summary>
    public JsonObject Inputs { get; init; } = [];

    public JsonObject Settings { get; init; } = [];

    public JsonObject Solver { get; init; } = [];

    public JsonObject? Harmonic { get; init; }

    public Validation? Validation { get; init; }

    public IReadOnlyList<Notice> Notices { get; init; } = [];
}
