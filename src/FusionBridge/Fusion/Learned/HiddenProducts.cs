using System.Numerics;
using FusionBridge.Microscopy.Backprojection;

namespace FusionBridge.Fusion.Learned;

/// <summary>Weighted sums, over hidden voxels, of products of data Y, solution X and the network's change C.</summary>
/// <param name="Signal">The weighted sum of the signal's expected power.</param>
/// <param name="SignalSquared">The sum of the squares of its terms.</param>
/// <param name="Noise">The part of <paramref name="YY"/> that is expected to be noise.</param>
/// <param name="NoiseInGain">The variance that the noise gives to <see cref="Gain"/>.</param>
internal readonly record struct HiddenProducts(
    double YY, double XY, double XX, double CY, double CX, double CC,
    double Signal, double SignalSquared, double Noise, double NoiseInGain)
    : IAdditionOperators<HiddenProducts, HiddenProducts, HiddenProducts>
{
    /// <summary>The misfit counts as at least this share of the signal. By design: it errs toward doubt.</summary>
    private const double LeastMisfit = 0.2;

    /// <summary>
    /// |Y − X|², without the noise. Voxels that few images cross have less noise than their weight says, so the data's
    /// own power counts as at least that of their shells.
    /// </summary>
    public double Misfit =>
        Math.Max(Math.Max(YY - Noise, Signal) - 2 * XY + XX, LeastMisfit * Signal + Gain * Gain / CC);

    /// <summary>C·(Y − X). Over CC it is the best weight for the change, and past twice that it does harm.</summary>
    public double Gain => CY - CX;

    /// <summary>One voxel, weighted by one over the variance of a misfit that is as large as the signal.</summary>
    /// <param name="noise">N / W, which is the voxel's variance but for the averaging that spreading does.</param>
    public static HiddenProducts Of(Complex y, Complex x, Complex c, double signal, double noise)
    {
        double variance = ShellStatistics.SpreadVariance * noise, weight = 1 / (signal + variance);
        return new(
            Dot(y, y), Dot(x, y), Dot(x, x), Dot(c, y), Dot(c, x), Dot(c, c),
            weight * signal, Math.Pow(weight * signal, 2), weight * variance, weight * Dot(c, c) * noise / 2);

        double Dot(Complex a, Complex b) => weight * (a.Real * b.Real + a.Imaginary * b.Imaginary);
    }

    public static HiddenProducts operator +(HiddenProducts a, HiddenProducts b) => new(
        a.YY + b.YY, a.XY + b.XY, a.XX + b.XX, a.CY + b.CY, a.CX + b.CX, a.CC + b.CC,
        a.Signal + b.Signal, a.SignalSquared + b.SignalSquared, a.Noise + b.Noise, a.NoiseInGain + b.NoiseInGain);

    /// <summary>The gain over its standard error, were the change unrelated to the misfit.</summary>
    /// <param name="independence">The number of independent values of the particle's transform, per voxel.</param>
    public double Significance(double independence) =>
        Gain / Math.Sqrt(Misfit * CC * SignalSquared / (2 * independence * Signal * Signal) + NoiseInGain);
}
