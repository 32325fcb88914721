using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Diagnostics;

/// <summary>What electron microscopy alone knows of a particle, and the test of a curve against it.</summary>
internal sealed class CurveTest
{
    // A curve's Rg falls below a map's by repulsion, too large a pixel size, or noise that swells the map. It is raised
    // by the water layer, a trace of aggregate, and loose ends that a map does not show. A dimer adds 26% or more.
    private const double LeastRgShare = 0.85, MostRgShare = 1.15, LayerAngstrom = 2;

    // A curve whose Rg is 10% above the map's has fallen this far below it by q·Rg = 3.
    private const double MostPowerRatio = 2;

    // True maps miss measured curves by up to 10%. A map solved from narrow views fills the curve's minima, too.
    private const double MostMisfit = 0.35;

    // A microscope's magnification is often a few percent off.
    private static readonly double[] PixelSizeFactors = [0.97, 1, 1.03];

    private readonly SolutionModel[] _depths = [];
    private readonly MeasuredPower? _power;

    /// <param name="views">Null if the map is to be taken at its word in every direction.</param>
    public CurveTest(DensityMap map, ViewSet? views, Workers workers)
    {
        if (ParticleBody.Find(MapSpectrum.Of(map, workers)) is not { } body)
        {
            return;
        }

        Model = new SolutionModel(body, workers);
        _power = new MeasuredPower(body, views, workers);
        FavouredView view = views is null ? new(default, 1) : FavouredView.Of(views);
        double uncertainty = DepthUncertainty(view.Spread);
        _depths = uncertainty < 1.05
            ? [Model]
            : [.. Enumerable.Range(-2, 5).Select(step =>
                step == 0
                    ? Model
                    : new SolutionModel(body.Stretched(view.Axis, Math.Pow(uncertainty, step / 2.0)), workers))];
    }

    /// <summary>Null if no particle stands out from the map's solvent.</summary>
    public SolutionModel? Model { get; }

    public double? RgAngstrom => Model?.Body.RgAngstrom;

    public Compatibility Of(SettledCurve curve) => new Diagnosis(this, curve).Conclude();

    /// <summary>The tests that the curve's range allows: size and the bound need the lowest angles.</summary>
    public List<CompatibilityTest> Measure(SettledCurve curve)
    {
        var tests = new List<CompatibilityTest>();
        if (Model is null)
        {
            return tests;
        }

        if ((curve.Guinier ?? Apparent(curve.Curve, Model.Body.RgAngstrom)) is { } guinier)
        {
            double noise = 2 * guinier.RgErrorAngstrom;
            double least = LeastRgShare * _depths[0].Body.RgAngstrom;
            double most = MostRgShare * _depths[^1].Body.RgAngstrom + LayerAngstrom;
            tests.Add(new("size", guinier.RgAngstrom, least - noise, most + noise));
            if (_power!.WorstRatio(curve.Trusted, guinier.I0) is { } ratio)
            {
                tests.Add(new("bound", ratio, 0, MostPowerRatio));
            }
        }

        if (LeastMisfit(curve.Trusted) is { } misfit)
        {
            tests.Add(new("misfit", misfit, 0, MostMisfit));
        }

        return tests;
    }

    /// <summary>The misfit at the depth and scale that suit the curve best; null if they overlap too little.</summary>
    public double? LeastMisfit(SaxsCurve curve)
    {
        // With a free scale, any curve fits a shorter stretch of any other.
        const double LeastSpanQRg = 1.5;
        SaxsPoint[] bins = curve.Binned(_depths.Min(model => model.MaxQ), CurveFit.MaxBins);
        return bins.Length < CurveFit.MinBins || (bins[^1].Q - bins[0].Q) * RgAngstrom < LeastSpanQRg
            ? null
            : _depths.Min(model => PixelSizeFactors.Min(factor => CurveFit.Of(model, bins, factor).Misfit(bins)));
    }

    /// <summary>
    /// A curve that spans the particle's Guinier range but is not straight there must not escape the tests.
    /// </summary>
    private static Guinier? Apparent(SaxsCurve curve, double rgAngstrom) =>
        curve.Points[0].Q * rgAngstrom < Guinier.MaxQRg / 2 && curve.Points[^1].Q * rgAngstrom > Guinier.MaxQRg
            ? Guinier.Through(curve.Points.TakeWhile(point => point.Q * rgAngstrom < Guinier.MaxQRg))
            : null;

    /// <summary>
    /// The factor by which the depth may be wrong. Images tell depth by parallax, so the error grows as one over the
    /// tilt; the factor is 1.1 for views within 20°, and 1.3 within 7°.
    /// </summary>
    private static double DepthUncertainty(double spread) => Math.Min(1 + 0.025 / spread, 2);
}
