using FusionBridge.Microscopy;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>One shell of real particles, with its degree and rank chosen, and its EM-only fit.</summary>
internal sealed record ParticleShell(ShellSlices Slices, ShellSampling Sampling, HarmonicSeries EmOnly)
{
    /// <summary>
    /// No value is trusted to better than this share of its shell's amplitude: poses and CTFs are not exact.
    /// </summary>
    private const double ModelError = 0.05;

    /// <summary>Harmonics of a degree above q·R die out quickly for a density within the radius R.</summary>
    public static int DegreeAt(double q, double radiusAngstrom) => (int)Math.Ceiling(q * radiusAngstrom);

    /// <param name="signal">The mean |F|² of the measured directions, without noise.</param>
    public static ParticleShell Of(ShellSlices slices, double radiusAngstrom, double signal)
    {
        int degree = DegreeAt(slices.QInverseAngstrom, radiusAngstrom);
        var options = new ShellOptions
        {
            Degree = degree,

            // The shell's power, shared evenly among its coefficients.
            CoefficientSize = Math.Sqrt(4 * Math.PI * signal) / (degree + 1),
        };
        double modelVariance = ModelError * ModelError * signal / 2;
        ShellSampling sampling = ShellSampling.OnSphere(
            slices.Directions, options, [.. slices.Weights.Select(weight => 1 / (1 / weight + modelVariance))]);
        return new(slices, sampling, sampling.Fit(slices.Values));
    }

    public double Q => Slices.QInverseAngstrom;
}
