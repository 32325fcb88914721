namespace FusionBridge.Fusion.Harmonic;

/// <summary>What came of fusing one circle or sphere.</summary>
public sealed record FusedShell
{
    /// <summary>I, the given ∫|F|² over the unit circle or sphere.</summary>
    public required double Intensity { get; init; }

    /// <summary>I*, the least power of any fit: that of <see cref="EmOnly"/>.</summary>
    public double LowerBound => EmOnly.Power;

    public required ShellOutcome Outcome { get; init; }

    /// <summary>The fit of least power.</summary>
    public required HarmonicSeries EmOnly { get; init; }

    /// <summary>The two fits of power I, the one with the larger constant first; none after a fall-back.</summary>
    public IReadOnlyList<HarmonicSeries> Candidates { get; init; } = [];

    /// <summary>The real roots of the quadratic: the constant terms of <see cref="Candidates"/>.</summary>
    public IReadOnlyList<double> Roots => [.. Candidates.Select(candidate => candidate.Constant)];

    /// <summary>The position of the chosen root; null after a fall-back.</summary>
    public int? Choice { get; init; }

    /// <summary>The selector's own estimate of the constant term, if it makes one.</summary>
    public double? Estimate { get; init; }

    public bool FellBack => Outcome != ShellOutcome.Fused;

    /// <summary>The chosen candidate, or else <see cref="EmOnly"/>.</summary>
    public HarmonicSeries Fused => Choice is int choice ? Candidates[choice] : EmOnly;
}

public enum ShellOutcome
{
    /// <summary>The roots are real, and one was chosen.</summary>
    Fused,

    /// <summary>I ≤ I*: the samples already hold all the power, and the roots are complex or equal.</summary>
    BelowLowerBound,

    /// <summary>The samples fix the constant term, so no root but the EM-only one fits them.</summary>
    Determined,
}
