using FusionBridge.Scattering;
using FusionBridge.Simulation;
using FusionBridge.Workflows;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace FusionBridge.Tests.Support;

/// <summary>Curves that are known in closed form.</summary>
internal static class Curves
{
    /// <summary>A solid ball's intensity, 1 at q = 0. Its Rg is √(3/5) of its radius.</summary>
    public static double Ball(double q, double radius) =>
        q * radius is > 1e-4 and var x ? Math.Pow(3 * (Math.Sin(x) - x * Math.Cos(x)) / (x * x * x), 2) : 1;

    /// <summary>Debye's sum for round Gaussians of one width, 1 at q = 0.</summary>
    public static Func<double, double> Of(GaussianMixture molecule)
    {
        const double Bin = 0.05;
        double[] pairs = new double[10_000];
        foreach (Gaussian a in molecule.Parts)
        {
            foreach (Gaussian b in molecule.Parts)
            {
                pairs[(int)Math.Round((a.Centre - b.Centre).Length / Bin)] += a.Mass * b.Mass;
            }
        }

        double total = pairs.Sum(), sigma = molecule.Parts[0].Sigma.X;
        return q => pairs.Select((sum, i) => sum == 0 ? 0 : sum * Trig.Sinc(q * i * Bin / Math.PI))
            .Sum() / total * Math.Exp(-q * q * sigma * sigma);
    }

    /// <summary>
    /// 300 points with seeded noise of this share of the intensity, and a little more where that is weak.
    /// </summary>
    public static CurveColumns Sample(
        Func<double, double> intensity, double firstQ = 0.008, double lastQ = 0.3, double noise = 0.01, int seed = 1)
    {
        var random = new Random(seed);
        double[] q = Generate.LinearSpaced(300, firstQ, lastQ), exact = Array.ConvertAll(q, x => intensity(x));
        double[] error = Array.ConvertAll(exact, value => noise * (value + 0.001));
        return new CurveColumns(q, [.. exact.Zip(error, (value, sigma) => Normal.Sample(random, value, sigma))], error);
    }

    public static RawCurve Raw(this CurveColumns columns) =>
        RawCurve.Clean(columns.Q, columns.Intensity, columns.Error, null, new NoticeLog());

    public static SettledCurve Settled(this CurveColumns columns, QUnit unit = QUnit.InverseAngstrom) =>
        columns.Raw().Settle(unit, null, new NoticeLog());

    public static void WriteTo(this CurveColumns columns, string path) =>
        File.WriteAllLines(
            path,
            columns.Q.Select((q, i) => FormattableString.Invariant($"{q} {columns.Intensity[i]} {columns.Error![i]}")));
}
