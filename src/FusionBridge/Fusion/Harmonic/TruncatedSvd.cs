using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>A ≈ U·diag(S)·Vᵀ, without the singular values that are too small to divide by.</summary>
internal sealed record TruncatedSvd(Matrix<double> U, Vector<double> S, Matrix<double> V)
{
    public int Rank => S.Count;

    /// <summary>The whole thin decomposition, with singular values descending.</summary>
    public static TruncatedSvd Of(Matrix<double> a)
    {
        if (a.ColumnCount == 0)
        {
            return new(a, Vector<double>.Build.Dense(0), Matrix<double>.Build.Dense(0, 0));
        }

        if (a.ColumnCount > a.RowCount)
        {
            TruncatedSvd transposed = Of(a.Transpose());
            return new(transposed.V, transposed.S, transposed.U);
        }

        // MathNet always forms a square U. For a tall matrix, that costs more than reducing it to a triangle first.
        if (a.RowCount > 2 * a.ColumnCount)
        {
            QR<double> qr = a.QR(QRMethod.Thin);
            TruncatedSvd triangle = Of(qr.R);
            return triangle with { U = qr.Q * triangle.U };
        }

        Svd<double> svd = a.Svd();
        return new(Leading(svd.U, a.ColumnCount), svd.S, svd.VT.Transpose());
    }

    /// <summary>Keeps the singular values above a threshold.</summary>
    public TruncatedSvd Above(double threshold)
    {
        Vector<double> kept = Vector<double>.Build.DenseOfEnumerable(S.TakeWhile(s => s > threshold));
        return new(Leading(U, kept.Count), kept, Leading(V, kept.Count));
    }

    /// <summary>The least-squares solution of least norm, as coordinates along the columns of V.</summary>
    public Vector<double> Coordinates(Vector<double> data) =>
        Vector<double>.Build.Dense(Rank, k => U.Column(k).DotProduct(data) / S[k]);

    /// <summary>The vector with these coordinates along the columns of V.</summary>
    public Vector<double> Expand(Vector<double> coordinates) =>
        Rank == 0 ? Vector<double>.Build.Dense(V.RowCount) : V * coordinates;

    private static Matrix<double> Leading(Matrix<double> a, int columns) =>
        Matrix<double>.Build.Dense(a.RowCount, columns, (row, column) => a.At(row, column));
}
