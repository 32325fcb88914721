using FusionBridge.Scattering;

namespace FusionBridge.Diagnostics;

/// <summary>How one map's curve compares with the measured one.</summary>
/// <param name="RgAngstrom">Of the map's particle alone.</param>
/// <param name="HydratedRgAngstrom">Of the fitted curve, by Guinier's law over the measured curve's own range.</param>
/// <param name="ChiSquare">Reduced, over every measured point in the range, with the errors as given.</param>
/// <param name="Misfit">The typical relative difference that noise does not explain.</param>
/// <param name="Fitted">The fitted curve at each q, which are bins of the measured points.</param>
internal sealed record CurveComparison(
    double RgAngstrom,
    double? HydratedRgAngstrom,
    double ChiSquare,
    double Misfit,
    CorMap Cormap,
    double Scale,
    double Background,
    double Hydration,
    double BFactor,
    double[] Q,
    double[] Measured,
    double[] Error,
    double[] Fitted)
{
    /// <summary>Null if too few measured points lie in the range that the map can speak for.</summary>
    public static CurveComparison? Of(SolutionModel model, SettledCurve curve)
    {
        SaxsCurve trusted = curve.Trusted;
        SaxsPoint[] bins = CurveFit.Bins(model, trusted);
        if (bins.Length < CurveFit.MinBins)
        {
            return null;
        }

        CurveFit fit = CurveFit.Of(model, bins);
        SaxsPoint[] points = [.. trusted.Points.TakeWhile(point => point.Q <= model.MaxQ)];
        double[] residuals =
            Array.ConvertAll(points, point => (point.Intensity - fit.IntensityAt(point.Q)) / point.Error);
        IEnumerable<SaxsPoint> guinierRange = points
            .Where(point => point.Q <= curve.Guinier?.LastQ)
            .Select(point => point with { Intensity = fit.IntensityAt(point.Q) });
        return new CurveComparison(
            model.Body.RgAngstrom,
            Guinier.Through(guinierRange)?.RgAngstrom,
            residuals.Sum(residual => residual * residual) / (points.Length - CurveFit.FreeParameters),
            fit.Misfit(bins),
            CorMap.Of(residuals),
            fit.Scale,
            fit.Background,
            fit.Hydration,
            fit.BFactor,
            Array.ConvertAll(bins, bin => bin.Q),
            Array.ConvertAll(bins, bin => bin.Intensity),
            Array.ConvertAll(bins, bin => bin.Error),
            Array.ConvertAll(bins, bin => fit.IntensityAt(bin.Q)));
    }
}
