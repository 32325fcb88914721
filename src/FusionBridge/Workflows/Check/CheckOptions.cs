using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>The options of comparing a map with a curve. Give each of the two as a path or in memory.</summary>
public sealed record CheckOptions
{
    /// <summary>An MRC file of any shape.</summary>
    public string? MapPath { get; init; }

    public DensityMap? Map { get; init; }

    public string? CurvePath { get; init; }

    public CurveColumns? Curve { get; init; }

    /// <summary>Which of the file's measured curves, counted from 1. It is needed if there are several.</summary>
    public int? CurveNumber { get; init; }

    /// <summary>The curve's unit of q. Null takes it from the file, or else from the particle's size.</summary>
    public QUnit? CurveUnit { get; init; }

    /// <summary>The map's pixel size, where it has none or a wrong one.</summary>
    public double? PixelSizeAngstrom { get; init; }

    /// <summary>A file to write the page with the plots to.</summary>
    public string? HtmlPath { get; init; }

    /// <summary>Replaces an existing page.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Null for every core.</summary>
    public int? Threads { get; init; }

    public FileScope Scope { get; init; } = FileScope.Default;
}
