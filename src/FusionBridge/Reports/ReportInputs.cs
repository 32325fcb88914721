using System.Text.Json.Nodes;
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

    public required ViewSet Views { get; init; }

    /// <summary>The box that the work was done in. Under a resolution limit the maps' finer shells are empty.</summary>
    public required int WorkingSize { get; init; }

    public required PointGroup Symmetry { get; init; }

    public int Shells => (WorkingSize + 1) / 2;

    public required DensityMap Plain { get; init; }

    /// <summary>Null if a half set is empty; no resolution is stated then.</summary>
    public DensityMap? PlainHalf1 { get; init; }

    public DensityMap? PlainHalf2 { get; init; }

    /// <summary>False if the halves were split here and not kept apart by the refinement.</summary>
    public bool HalvesAreIndependent { get; init; } = true;

    public required DensityMap EmOnly { get; init; }

    /// <summary>Null without a curve, or with one that was refused.</summary>
    public DensityMap? Fused { get; init; }

    public SettledCurve? Curve { get; init; }

    /// <summary>Needed with a curve.</summary>
    public Compatibility? Compatibility { get; init; }

    /// <summary>
    /// The share from 0 to 1 of the shell at a frequency in 1/Å that the images determine. Null counts a direction as
    /// measured wherever a slice crosses it, however noisy.
    /// </summary>
    public Func<double, double>? MeasuredShareAt { get; init; }

    /// <summary>The files that were read.</summary>
    public JsonObject Inputs { get; init; } = [];

    public JsonObject Settings { get; init; } = [];

    public JsonObject Solver { get; init; } = [];

    public JsonObject? Harmonic { get; init; }

    public Validation? Validation { get; init; }

    public IReadOnlyList<Notice> Notices { get; init; } = [];
}
