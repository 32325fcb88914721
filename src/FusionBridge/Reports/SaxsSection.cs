using FusionBridge.Diagnostics;
using FusionBridge.Scattering;
using MathNet.Numerics;

namespace FusionBridge.Reports;

/// <summary>
/// What a report says of the curve. Every q is in 1/Å, whatever <paramref name="QUnit"/> the file had.
/// </summary>
/// <param name="Fits">By map; a map is left out if it cannot be compared.</param>
internal sealed record SaxsSection(
    bool Compatible,
    string? Cause,
    string Message,
    IReadOnlyList<CompatibilityTest> Tests,
    string QUnit,
    UnitGround QUnitFrom,
    int Points,
    bool ErrorsEstimated,
    Guinier? Guinier,
    DistanceTable? PairDistribution,
    CurveTable Curve,
    Dictionary<string, CurveComparison> Fits)
{
    private const int ShownPoints = 300;
    private const double ShownQRg = 12;

    public static SaxsSection Of(
        SettledCurve curve, Compatibility compatibility, Dictionary<string, CurveComparison> fits)
    {
        double? rg = curve.Guinier?.RgAngstrom;
        SaxsPoint[] shown = curve.Curve.Binned(ShownQRg / rg ?? double.MaxValue, ShownPoints);
        return new SaxsSection(
            compatibility.Compatible,
            compatibility.Cause,
            compatibility.Message,
            compatibility.Tests,
            curve.Unit == Scattering.QUnit.InverseAngstrom ? "1/A" : "1/nm",
            curve.Choice.Ground,
            curve.Curve.Points.Count,
            curve.Raw.ErrorsEstimated,
            curve.Guinier,
            DistanceTable.Of(curve),
            new CurveTable(
                [.. shown.Select(p => p.Q)], [.. shown.Select(p => p.Intensity)], [.. shown.Select(p => p.Error)]),
            fits);
    }
}

internal sealed record CurveTable(double[] Q, double[] Intensity, double[] Error);

/// <summary>p(r), with its peak at 1.</summary>
internal sealed record DistanceTable(double DmaxAngstrom, double RgAngstrom, double[] RAngstrom, double[] P)
{
    // A curve that ends sooner knows the particle's size, but nothing of its shape.
    private const double LeastQRg = 3;

    public static DistanceTable? Of(SettledCurve curve)
    {
        if (curve.Curve.Points[^1].Q * curve.Guinier?.RgAngstrom < LeastQRg || curve.Distances is not { } fit)
        {
            return null;
        }

        double[] r = Generate.LinearSpaced(81, 0, fit.DiameterAngstrom), p = Array.ConvertAll(r, fit.At);
        double peak = p.Max();
        return new DistanceTable(fit.DiameterAngstrom, fit.RgAngstrom, r, Array.ConvertAll(p, value => value / peak));
    }
}
