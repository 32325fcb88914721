using System.Text.Json.Nodes;
using FusionBridge.Alignment;
using FusionBridge.Diagnostics;

namespace FusionBridge.Reports;

/// <summary>report.json, field for field. The page shows no figure that is not in here.</summary>
internal sealed record ReportDocument(
    int FormatVersion,
    string Version,
    Verdict? Verdict,
    ParticleFacts Particles,
    IReadOnlyList<ResolutionRange> Ranges,
    double? CurveChange,
    double PictureResolutionAngstrom,
    SaxsSection? Saxs,
    PoseSummary Poses,
    Coverage Coverage,
    HalfMapResolution Resolution,
    Validation? Validation,
    LearnedSummary? Learned,
    SharpeningSummary? Sharpening,
    Advice Advice,
    Contours Contours,
    MethodsText? Methods,
    JsonObject Inputs,
    JsonObject Settings,
    JsonObject Solver,
    JsonObject? Harmonic,
    IReadOnlyList<Notice> Notices)
{
    /// <summary>Rises when a field changes its meaning or goes away; new fields leave it as it is.</summary>
    public const int CurrentFormat = 1;

    public static string ProgramVersion { get; } = typeof(ReportDocument).Assembly.GetName().Version!.ToString(3);
}

internal sealed record ParticleFacts(
    int Count, int BoxSize, double PixelSizeAngstrom, string Symmetry, bool HalvesAreIndependent);

/// <summary>The four questions that a reader has, answered in words.</summary>
internal sealed record Verdict(Finding Bias, Finding Curve, Finding Change, Finding Inferred);

internal sealed record Finding(Grade Grade, string Headline, string Text);

internal enum Grade
{
    Neutral,
    Good,
    Caution,
    Bad,
}
