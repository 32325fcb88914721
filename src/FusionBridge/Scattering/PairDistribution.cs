using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FusionBridge.Scattering;

/// <summary>
/// The distribution p(r) of distances within the particle, by indirect transform: p(r) = r Σ aₙ sin(nπr/D) up to the
/// diameter D, with a penalty on roughness. The penalty's weight and D are those of the greatest Bayesian evidence.
/// </summary>
internal sealed class PairDistribution
{
    private const int MaxPoints = 200;

    // Beyond this q a curve tells of the inside and the solvent more than of the shape. Small particles need more of
    // it all the same, and large ones less.
    private const double UsualLastQ = 0.25, LeastLastQRg = 7, MostLastQRg = 12;

    // Without it the evidence would buy a larger D to follow systematic errors of a part in a thousand.
    private const double ErrorFloor = 0.005;

    private readonly Vector<double> _coefficients;
    private readonly Cholesky<double> _precision;
    private readonly double _logEvidence;

    private PairDistribution(
        double diameter, double lastQ, Vector<double> a, Cholesky<double> precision, double logEvidence)
    {
        (DiameterAngstrom, LastQ) = (diameter, lastQ);
        (_coefficients, _precision, _logEvidence) = (a, precision, logEvidence);
    }

    /// <summary>The largest distance, often called Dmax.</summary>
    public double DiameterAngstrom { get; }

    /// <summary>The end of the range that was fitted.</summary>
    public double LastQ { get; }

    /// <summary>The radius of gyration from the whole of p(r). NaN if p(r) is not a distribution.</summary>
    public double RgAngstrom
    {
        get
        {
            double[] r = Generate.LinearSpaced(201, 0, DiameterAngstrom);
            return Math.Sqrt(r.Sum(x => x * x * At(x)) / r.Sum(At) / 2);
        }
    }

    /// <summary>Tries diameters from 2.2 to 5.5 times Rg: a hollow sphere has 2.0, a rod 3.5.</summary>
    public static PairDistribution Fit(SaxsCurve curve, double rgAngstrom)
    {
        SaxsPoint[] points =
            curve.Binned(Math.Clamp(UsualLastQ * rgAngstrom, LeastLastQRg, MostLastQRg) / rgAngstrom, MaxPoints);
        PairDistribution[] fits = Generate.LinearSpacedMap(23, 2.2, 5.5, ratio => Fit(points, ratio * rgAngstrom));

        // The longest distances scatter little, so of the diameters that fit about equally the largest is taken.
        double enough = fits.Max(fit => fit._logEvidence) - 2;
        return Array.FindLast(fits, fit => fit._logEvidence >= enough) ?? fits[0];
    }

    /// <summary>p(r), scaled so that its integral is I(0).</summary>
    public double At(double rAngstrom) => rAngstrom >= DiameterAngstrom
        ? 0
        : rAngstrom * _coefficients.Select((a, i) => a * double.SinPi((i + 1) * rAngstrom / DiameterAngstrom)).Sum();

    /// <summary>The smooth curve that this distribution scatters.</summary>
    public double IntensityAt(double q) => Transforms(q).DotProduct(_coefficients);

    /// <summary>The standard error of <see cref="IntensityAt"/>.</summary>
    public double ErrorAt(double q) => Math.Sqrt(Transforms(q).DotProduct(_precision.Solve(Transforms(q))));

    private static PairDistribution Fit(SaxsPoint[] points, double diameter)
    {
        int terms = (int)(points[^1].Q * diameter / Math.PI) + 6;
        double[] errors = Array.ConvertAll(points, point => double.Hypot(point.Error, ErrorFloor * point.Intensity));
        var design = Matrix<double>.Build.Dense(
            points.Length, terms, (i, n) => Transform(n + 1, points[i].Q, diameter) / errors[i]);
        var data = Vector<double>.Build.Dense(points.Length, i => points[i].Intensity / errors[i]);
        Matrix<double> normal = design.TransposeThisAndMultiply(design);
        Vector<double> projected = design.TransposeThisAndMultiply(data);
        return Generate.LogSpaced(13, -12, 0)
            .Select(weight => Solve(weight * normal[0, 0]))
            .MaxBy(fit => fit._logEvidence)!;

        PairDistribution Solve(double weight)
        {
            // The integral of the squared second derivative is diagonal in this basis.
            var penalty = Vector<double>.Build.Dense(terms, n => weight * Math.Pow(n + 1, 4));
            Matrix<double> precision = normal.Clone();
            precision.SetDiagonal(normal.Diagonal() + penalty);
            Cholesky<double> factor = precision.Cholesky();
            Vector<double> a = factor.Solve(projected);
            double misfit = Math.Pow((design * a - data).L2Norm(), 2) + a.PointwiseMultiply(a).DotProduct(penalty);

            // The errors' common scale is left free, since files often misstate it.
            double logEvidence = (penalty.Sum(Math.Log) - factor.DeterminantLn - points.Length * Math.Log(misfit)) / 2;
            return new PairDistribution(diameter, points[^1].Q, a, factor, logEvidence);
        }
    }

    private Vector<double> Transforms(double q) =>
        Vector<double>.Build.Dense(_coefficients.Count, n => Transform(n + 1, q, DiameterAngstrom));

    /// <summary>The integral of r·sin(nπr/D)·sin(qr)/(qr) from 0 to D.</summary>
    private static double Transform(int n, double q, double diameter)
    {
        double x = Math.Max(q * diameter / Math.PI, 1e-6);
        return diameter * diameter / Math.PI * n / (x * (x + n)) * Trig.Sinc(x - n);
    }
}
