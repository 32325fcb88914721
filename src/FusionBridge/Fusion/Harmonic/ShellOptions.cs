namespace FusionBridge.Fusion.Harmonic;

/// <summary>How the samples of a shell are fitted.</summary>
public sealed record ShellOptions
{
    /// <summary>
    /// The highest degree of the series: the paper's n on a circle and its N − 1 on a sphere. Null takes the least
    /// that could fit any values and leave the constant term free.
    /// </summary>
    public int? Degree { get; init; }

    /// <summary>
    /// Combinations of harmonics that the samples see more weakly than this, relative to the one they see best, count
    /// as unmeasured. The default suits exact values; for others, give their relative error.
    /// </summary>
    public double RankTolerance { get; init; } = 1e-10;

    /// <summary>
    /// The expected size of one coefficient, for samples whose weights are inverse variances. A combination whose
    /// noise would be larger counts as unmeasured. Null leaves the rank to <see cref="RankTolerance"/>.
    /// </summary>
    public double? CoefficientSize { get; init; }
}

/// <summary>How to choose between two real roots.</summary>
public enum RootSelector
{
    /// <summary>The root nearer to the integral of a smooth interpolant of the samples.</summary>
    Interpolated,

    /// <summary>The root nearer to an integral that weights each sample by the area closest to it.</summary>
    AreaWeighted,

    /// <summary>The root nearer to the plain sum of the samples, with the factor sin θ on a sphere.</summary>
    DirectSum,

    /// <summary>The root that moves less when each direction is left out in turn.</summary>
    Stability,

    /// <summary>The root whose real part dips less below zero; for functions that are known to be positive.</summary>
    Positivity,
}
