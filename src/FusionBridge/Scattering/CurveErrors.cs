namespace FusionBridge.Scattering;

/// <summary>
/// How a measured curve differs from the <see cref="SolutionModel"/> of a true map. The solver, the depth and the
/// report's fits share these priors. benchmarks/curve_model.py measures them on atomic models with measured curves.
/// </summary>
internal static class CurveErrors
{
    /// <summary>The water layer's contrast over the particle's. Water is up to a tenth denser there.</summary>
    public const double Hydration = 0.08, HydrationDeviation = 0.07;

    /// <summary>In Å², about zero: a map's blur and a solution's motion largely cancel.</summary>
    public const double BFactorDeviation = 150;

    /// <summary>
    /// A molecule in solution is not its model: loose ends, other conformers and traces of aggregate change log I by
    /// about this much for each unit of q·Rg.
    /// </summary>
    private const double PerQRg = 0.025;

    /// <summary>Over which range of q·Rg that difference is smooth, and how large a part is not. Tuned.</summary>
    private const double CorrelationQRg = 1.5, RoughShare = 0.7;

    /// <summary>A mixture of shapes fills a curve's minima by about this share of their depth. Tuned.</summary>
    private const double FilledShare = 0.5;

    private const double Floor = 0.005;

    /// <summary>The part of the covariance of log I that two values of q·Rg share.</summary>
    public static double Smooth(double qRg, double otherQRg) =>
        PerQRg * PerQRg * qRg * otherQRg * Math.Exp(-Math.Pow((qRg - otherQRg) / CorrelationQRg, 2) / 2);

    /// <summary>The variance of log I that a shell has to itself.</summary>
    /// <param name="dip">How far log I lies below the mean of its two neighbours'.</param>
    public static double Rough(double qRg, double dip) =>
        Math.Pow(RoughShare * PerQRg * qRg, 2) + Math.Pow(FilledShare * Math.Max(dip, 0), 2) + Floor * Floor;

    /// <summary>The χ² of a water layer and a B-factor under their priors.</summary>
    public static double PriorChiSquare(double hydration, double bFactor) =>
        Math.Pow((hydration - Hydration) / HydrationDeviation, 2) + Math.Pow(bFactor / BFactorDeviation, 2);
}
