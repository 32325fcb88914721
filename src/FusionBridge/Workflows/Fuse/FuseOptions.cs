using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>The options of a fusion. None but the particles is needed.</summary>
public sealed record FuseOptions : RunOptions
{
    /// <summary>The folder for the maps and reports; null to only return them.</summary>
    public string? OutputDirectory { get; init; }

    public string? CurvePath { get; init; }

    /// <summary>A curve in memory, in place of <see cref="CurvePath"/>. It is cleaned as a file's rows are.</summary>
    public CurveColumns? Curve { get; init; }

    /// <summary>Which of the file's measured curves, counted from 1. It is needed if there are several.</summary>
    public int? CurveNumber { get; init; }

    /// <summary>The curve's unit of q. Null takes it from the file, or else from the particle's size.</summary>
    public QUnit? CurveUnit { get; init; }

    public FusionMethod Method { get; init; } = FusionMethod.Constrained;

    /// <summary>A map that is non-zero wherever the particle may be, in place of the extent found.</summary>
    public string? MaskPath { get; init; }

    /// <summary>A sphere about the box's centre that holds the particle, in place of the extent found.</summary>
    public double? DiameterAngstrom { get; init; }

    /// <summary>A refinement's unfiltered half maps. With them no image is read.</summary>
    public HalfMapPaths? HalfMaps { get; init; }

    /// <summary>Takes the poses as given, and leaves no junk out.</summary>
    public bool KeepPoses { get; init; }

    /// <summary>Also solves without the most tilted particles, and scores each map on their images.</summary>
    public bool Validate { get; init; }

    /// <summary>Fuses even a curve that does not fit the particles.</summary>
    public bool Force { get; init; }

    /// <summary>Arrays that stand in for the mask or the half maps of these names.</summary>
    internal IReadOnlyDictionary<string, MapInMemory>? MapsInMemory { get; init; }

    /// <summary>Leaves out the network that adds fine detail in the gap.</summary>
    public bool NoLearned { get; init; }
}

public enum FusionMethod
{
    Constrained,
    Harmonic,
}

public sealed record HalfMapPaths(string First, string Second);

/// <summary>A curve as measured: q in either unit, and errors if there are any.</summary>
public sealed record CurveColumns(double[] Q, double[] Intensity, double[]? Error = null);
