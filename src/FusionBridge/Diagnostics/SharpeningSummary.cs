namespace FusionBridge.Diagnostics;

/// <summary>How sharpened.mrc follows from the best map, and how far it is expected to be from the truth.</summary>
/// <param name="BFactor">In Å², never positive: amplitudes were multiplied by exp(−B / 4d²).</param>
/// <param name="CutoffAngstrom">Where the signal ends in the measured directions, and the filter with it.</param>
/// <param name="Filter">The whole factor on each Fourier shell, from the origin on.</param>
/// <param name="RelativeError">The expected RMS error over the sharpened map's RMS.</param>
internal sealed record SharpeningSummary(double BFactor, double CutoffAngstrom, double[] Filter, double RelativeError);
