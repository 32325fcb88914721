namespace FusionBridge.Diagnostics;

/// <summary>How well maps that were solved without the most tilted particles predict those particles' images.</summary>
/// <param name="LeastTiltDegrees">The hidden views lie at least this far from the preferred one.</param>
/// <param name="Frequency">Each shell's, in 1/Å.</param>
/// <param name="Fused">Null without a curve, or with one that was refused.</param>
internal sealed record Validation(
    int HiddenParticles,
    double LeastTiltDegrees,
    double[] Frequency,
    ValidationScore Plain,
    ValidationScore EmOnly,
    ValidationScore? Fused);

/// <summary>
/// A map's correlation with the hidden images' Fourier sums, in each shell and as the mean over the shells.
/// </summary>
internal sealed record ValidationScore(double Mean, double[] ByShell);
