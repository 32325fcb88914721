using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>
/// The roots with each axis left out in turn. The paper fits anew each time and finds that too slow. Leaving out one
/// row changes the fit along one known direction, so here all of them together cost about as much as a few fits.
/// </summary>
internal static class BlockedRoots
{
    // A row whose leverage is this close to 1 is the only one to see some combination of harmonics.
    private const double SoleWitness = 1e-9;

    /// <summary>The larger and the smaller root for each axis; where they are complex, their real part twice.</summary>
    public static double[][] Of(ShellSampling sampling, Complex[] values, double intensity)
    {
        IEnumerable<Refit> even = Refits(sampling.Even, values.Select(value => value.Real));
        IEnumerable<Refit> odd = Refits(sampling.Odd, values.Select(value => value.Imaginary));
        double scale = sampling.Basis.ConstantPerCoefficient;
        return [.. even.Zip(odd, Roots)];

        double[] Roots(Refit real, Refit imaginary)
        {
            double spread = Math.Sqrt(Math.Max(intensity - real.Power - imaginary.Power, 0) * real.UnseenShare);
            return [scale * (real.First + spread), scale * (real.First - spread)];
        }
    }

    private static IEnumerable<Refit> Refits(ParityFit fit, IEnumerable<double> values)
    {
        TruncatedSvd svd = fit.Svd;
        Vector<double> data = fit.Weigh(values), whole = svd.Coordinates(data);
        Vector<double> first = Vector<double>.Build.Dense(svd.Rank, k => svd.V[0, k]);
        double unseenShare = Math.Max(1 - first * first, 0);
        for (int i = 0; i < data.Count; i++)
        {
            Vector<double> row = Vector<double>.Build.Dense(svd.Rank, k => svd.U[i, k]);
            Vector<double> influence = row.PointwiseDivide(svd.S);
            double slack = 1 - row * row;
            if (slack < SoleWitness)
            {
                // What this row alone saw is now unseen, and the fit of least norm drops it.
                Vector<double> lost = influence.Normalize(2), rest = whole - lost * whole * lost;
                yield return new(first * rest, rest * rest, unseenShare + Math.Pow(first * lost, 2));
            }
            else
            {
                double residual = data[i] - row.PointwiseMultiply(svd.S) * whole;
                Vector<double> rest = whole - residual / slack * influence;
                yield return new(first * rest, rest * rest, unseenShare);
            }
        }
    }

    /// <summary>A fit's first coefficient and power, and the share of the first harmonic that it cannot see.</summary>
    private readonly record struct Refit(double First, double Power, double UnseenShare);
}
