using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>The weighted least-squares fit of the even harmonics to Re F, or of the odd ones to Im F.</summary>
/// <param name="Terms">Where these harmonics stand in the whole basis.</param>
/// <param name="RootWeights">The factor on each row of the decomposed matrix.</param>
internal sealed record ParityFit(int[] Terms, Vector<double> RootWeights, TruncatedSvd Svd)
{
    /// <summary>Two decompositions of half the size cost a quarter of one of the whole.</summary>
    public static (ParityFit Even, ParityFit Odd) Of(HarmonicBasis basis, SampleAxes axes, ShellOptions options)
    {
        Vector<double> rootWeights = Vector<double>.Build.Dense(axes.Weights).PointwiseSqrt();
        ParityFit even = Decompose(basis.TermsOfParity(0)), odd = Decompose(basis.TermsOfParity(1));

        // Unit noise on the weighted values is noise of 1/s on the coordinate that has singular value s.
        double threshold = Math.Max(options.RankTolerance * even.Svd.S[0], 1 / options.CoefficientSize ?? 0);
        return (even with { Svd = even.Svd.Above(threshold) }, odd with { Svd = odd.Svd.Above(threshold) });

        ParityFit Decompose(int[] terms)
        {
            Matrix<double> design = Matrix<double>.Build.Dense(axes.Count, terms.Length);
            var harmonics = new double[basis.Count];
            for (int row = 0; row < axes.Count; row++)
            {
                basis.Evaluate(axes.Directions[row], harmonics);
                for (int column = 0; column < terms.Length; column++)
                {
                    design.At(row, column, rootWeights[row] * harmonics[terms[column]]);
                }
            }

            return new(terms, rootWeights, TruncatedSvd.Of(design));
        }
    }

    public Vector<double> Weigh(IEnumerable<double> values) =>
        Vector<double>.Build.DenseOfEnumerable(values).PointwiseMultiply(RootWeights);

    /// <summary>Writes the coefficients of least norm to their places among those of the whole basis.</summary>
    public void Solve(IEnumerable<double> values, double[] coefficients) =>
        Place(Svd.Expand(Svd.Coordinates(Weigh(values))), coefficients);

    /// <summary>The part of the first harmonic that the samples cannot see.</summary>
    public Vector<double> UnseenPartOfFirst()
    {
        Vector<double> unseen = Vector<double>.Build.Dense(Terms.Length, term => term == 0 ? 1 : 0);

        // The second pass removes what rounding left of the first, which matters where little remains.
        for (int pass = 0; pass < 2 && Svd.Rank > 0; pass++)
        {
            unseen -= Svd.V * Svd.V.TransposeThisAndMultiply(unseen);
        }

        return unseen;
    }

    public void Place(Vector<double> own, double[] coefficients)
    {
        for (int i = 0; i < Terms.Length; i++)
        {
            coefficients[Terms[i]] = own[i];
        }
    }
}
