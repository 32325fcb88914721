using System.Numerics.Tensors;
using MathNet.Numerics;

namespace FusionBridge.Scattering;

/// <summary>
/// A map's curve laid over a measured one. Only what differs between the two experiments is free: the scale, a small
/// flat background, and under the priors of <see cref="CurveErrors"/> the water layer's contrast and a B-factor.
/// </summary>
/// <param name="Stretch">The factor on the map's pixel size.</param>
/// <param name="Hydration">The layer's contrast as a share of the particle's.</param>
/// <param name="BFactor">In Å², applied to the map; negative sharpens it.</param>
/// <param name="Cost">The mean squared residual in widened errors, raised by the priors.</param>
internal sealed record CurveFit(
    SolutionModel Model, double Stretch, double Hydration, double BFactor, double Scale, double Background, double Cost)
{
    public const int FreeParameters = 4, MinBins = 2 * FreeParameters, MaxBins = 100;

    // Water's excess of up to 0.03 e/Å³ against a protein's 0.09, and a little to spare.
    private static readonly double[] Hydrations = Generate.LinearSpaced(21, 0, 0.4);
    private static readonly double[] BFactors = Generate.LinearSpaced(9, -400, 400);

    // A map's errors are smooth in q, so the bins count only as about this many: the curve's Shannon channels.
    private const int IndependentBins = 8;

    // A share of the curve's peak: more than buffer subtraction leaves would hide a wrong shape.
    private const double MaxBackground = 0.003;

    /// <summary>The measured points that a fit uses: independent bins, few enough to try many parameters.</summary>
    public static SaxsPoint[] Bins(SolutionModel model, SaxsCurve curve) => curve.Binned(model.MaxQ, MaxBins);

    public static CurveFit Of(SolutionModel model, SaxsPoint[] bins, double stretch = 1)
    {
        double[] levels = Levels(bins, bin => bin.Intensity, model.Body.RgAngstrom);
        double[] weights =
            [.. bins.Zip(levels, (bin, level) => 1 / (bin.Error * bin.Error + Math.Pow(Allowance(bin.Q) * level, 2)))];
        double[][] envelopes = Array.ConvertAll(BFactors, b => Array.ConvertAll(bins, bin => Envelope(bin.Q, b)));
        double mostBackground = MaxBackground * bins.Max(bin => Math.Abs(bin.Intensity));
        return Hydrations.SelectMany(hydration =>
        {
            double[] shape = Array.ConvertAll(bins, bin => model.IntensityAt(stretch * bin.Q, hydration));
            return BFactors.Select((b, i) => Scaled(hydration, b, shape, envelopes[i]));
        }).MinBy(fit => fit.Cost)!;

        CurveFit Scaled(double hydration, double b, double[] shape, double[] envelope)
        {
            double w = 0, m = 0, y = 0, mm = 0, my = 0, yy = 0;
            for (int i = 0; i < bins.Length; i++)
            {
                (double weight, double own, double data) = (weights[i], shape[i] * envelope[i], bins[i].Intensity);
                (w, m, y) = (w + weight, m + weight * own, y + weight * data);
                (mm, my, yy) = (mm + weight * own * own, my + weight * own * data, yy + weight * data * data);
            }

            double background = Math.Clamp((mm * y - m * my) / (mm * w - m * m), -mostBackground, mostBackground);
            double scale = (my - background * m) / mm;
            double cost = yy - 2 * background * y + background * background * w - scale * scale * mm;

            // The residuals' scale is left free, so the priors yield to a fit that is far closer than usual.
            double prior = Math.Exp(CurveErrors.PriorChiSquare(hydration, b) / IndependentBins);
            return new CurveFit(model, stretch, hydration, b, scale, background, prior * cost / bins.Length);
        }
    }

    /// <summary>The fit at the best pixel size; null if that lies at an end of the range tried.</summary>
    public static CurveFit? AtBestStretch(SolutionModel model, SaxsPoint[] bins)
    {
        const int Steps = 35;
        double reach = Math.Log(SolutionModel.MaxStretch), step = 2 * reach / (Steps - 1);
        double coarse = Math.Log(Best(Generate.LinearSpaced(Steps, -reach, reach)).Stretch);
        return Math.Abs(coarse) > reach - step / 2
            ? null
            : Best(Generate.LinearSpaced(21, coarse - step, coarse + step));

        CurveFit Best(double[] logs) => logs.Select(log => Of(model, bins, Math.Exp(log))).MinBy(fit => fit.Cost)!;
    }

    public double IntensityAt(double q) =>
        Scale * Model.IntensityAt(Stretch * q, Hydration) * Envelope(q, BFactor) + Background;

    /// <summary>The root mean square of the relative difference, less what the noise explains.</summary>
    public double Misfit(SaxsPoint[] bins)
    {
        // Bins count alike until their noise exceeds this share.
        const double Noisy = 0.1;
        double[] sizes = Levels(bins, bin => (IntensityAt(bin.Q) + bin.Intensity) / 2, Model.Body.RgAngstrom);
        double sum = 0, total = 0;
        foreach (((double q, double intensity, double error), double size) in bins.Zip(sizes))
        {
            double weight = 1 / (Math.Pow(error / size, 2) + Noisy * Noisy);
            sum += weight * (Math.Pow(intensity - IntensityAt(q), 2) - error * error) / (size * size);
            total += weight;
        }

        return Math.Sqrt(Math.Max(0, sum / total));
    }

    /// <summary>
    /// What a difference is measured against: each value, or its neighbours' mean if that is greater. The sharp minima
    /// of a round particle would otherwise decide everything, though any real sample fills or shifts them.
    /// </summary>
    private static double[] Levels(SaxsPoint[] bins, Func<SaxsPoint, double> value, double rgAngstrom)
    {
        const double NearQRg = 0.5;
        double[] values = Array.ConvertAll(bins, bin => Math.Abs(value(bin))), levels = new double[bins.Length];
        for (int i = 0, reach = 0; i < bins.Length; i++, reach = 0)
        {
            while (reach < Math.Min(i, bins.Length - 1 - i) && (bins[i + reach].Q - bins[i].Q) * rgAngstrom < NearQRg)
            {
                reach++;
            }

            levels[i] = Math.Max(values[i], TensorPrimitives.Average<double>(values.AsSpan(i - reach, 2 * reach + 1)));
        }

        return levels;
    }

    /// <summary>The share by which even a true map misses a measured curve: 1% at the start, 20% at the end.</summary>
    private static double Allowance(double q) => 0.01 + 0.19 * Math.Pow(q / 0.2, 2);

    private static double Envelope(double q, double bFactor) => Math.Exp(-bFactor * q * q / (8 * Math.PI * Math.PI));
}
