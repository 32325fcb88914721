using System.Numerics.Tensors;
using FusionBridge.Diagnostics;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Finishing;

/// <summary>
/// The RMS error of a sharpened map at each voxel. Fourier space tells how much there is in all: noise where the images
/// measure, and the signal that was not recovered where they do not. Real space tells where it lies.
/// </summary>
internal static class ExpectedError
{
    /// <summary>
    /// The share of the gap's signal that the solver misses: it rises to the first figure, and is half that at the
    /// resolution of the second. Chosen on cases from the validation structures of training/.
    /// </summary>
    private const double MostMissed = 0.9, HalfMissedAngstrom = 12;

    /// <summary>
    /// The priors cost every shell a relative error: the first figure, and in quadrature the second times the share of
    /// directions that are missing. By design: the errors to 20 Å of docs/method.md.
    /// </summary>
    private const double LeastError = 0.05, ErrorPerMissingShare = 0.3;

    /// <summary>A factor on the error where no test on hidden data informs it. Chosen as the first pair.</summary>
    private const double Allowance = 1.12;

    /// <summary>Without the network, the variance is the detail's power to this exponent. Chosen likewise.</summary>
    private const float DetailExponent = 0.7f;

    /// <param name="variance">The network's, up to a factor; null if it changed nothing.</param>
    public static Volume Of(
        Volume sharpened,
        double[] filter,
        DirectionalSignal signal,
        IReadOnlyList<LearnedBand> bands,
        DensityMap? variance,
        Workers workers)
    {
        Volume error = variance is null
            ? FromDetail(sharpened, signal, workers)
            : VolumeSampling.Rescaled(
                variance.Volume, sharpened.Size, signal.Grid.PixelSizeAngstrom / variance.PixelSizeAngstrom, workers);
        double perUnit = TotalSquared(filter, signal, bands) / error.Sum(workers);
        double allowance = variance is null ? Allowance : 1;
        error.ForEachPlane(workers, plane =>
        {
            TensorPrimitives.Multiply(plane, (float)(allowance * allowance * perUnit), plane);
            TensorPrimitives.Sqrt<float>(plane, plane);
        });
        return error;
    }

    /// <summary>The sum over all voxels, by Parseval's theorem. A map's transform is D / W times the box².</summary>
    private static double TotalSquared(double[] filter, DirectionalSignal signal, IReadOnlyList<LearnedBand> bands)
    {
        double floor = Math.Pow(double.Hypot(LeastError, ErrorPerMissingShare * signal.MissingShare), 2);
        return signal.Grid.Size * Enumerable.Range(1, filter.Length - 1).Sum(shell =>
        {
            double d = signal.Grid.WidthAngstrom / shell;
            LearnedBand? band = bands.FirstOrDefault(band => band.FromAngstrom >= d && d > band.ToAngstrom);
            double missed = (band?.RemainingError ?? 1) * MostMissed / (1 + Math.Pow(d / HalfMissedAngstrom, 3));
            double share = floor + signal.MeasuredShares(shell).Average(m => m * (1 - m) + (1 - m) * (1 - m) * missed);
            return 4 * Math.PI * Math.Pow(shell * filter[shell], 2) * signal.Power[shell] * share;
        });
    }

    /// <summary>The variance up to a factor. Detail is what a blur as wide as the resolution removes.</summary>
    private static Volume FromDetail(Volume sharpened, DirectionalSignal signal, Workers workers)
    {
        double sigma = signal.ResolutionAngstrom / signal.Grid.PixelSizeAngstrom;
        Volume detail = GaussianBlur.Of(sharpened, sigma, workers);
        detail.Add(sharpened, workers, factor: -1);
        float unit = TensorPrimitives.MaxMagnitude<float>(detail.Data);
        detail.ForEachPlane(workers, plane =>
        {
            TensorPrimitives.Divide(plane, unit, plane);
            TensorPrimitives.Multiply<float>(plane, plane, plane);
        });
        Volume power = GaussianBlur.Of(detail, sigma, workers);
        power.ForEachPlane(workers, plane =>
        {
            // Pow itself is not vectorised.
            TensorPrimitives.Log<float>(plane, plane);
            TensorPrimitives.Multiply(plane, DetailExponent, plane);
            TensorPrimitives.Exp<float>(plane, plane);
        });
        return power;
    }
}
