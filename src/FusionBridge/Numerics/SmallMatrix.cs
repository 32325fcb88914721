using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace FusionBridge.Numerics;

/// <summary>A symmetric matrix of up to 9 rows that lives on the stack, for a fit to each of many images.</summary>
internal struct SmallMatrix
{
    public const int MostRows = 9;

    private Elements _elements;

    [UnscopedRef]
    public ref double this[int row, int column] => ref _elements[row * MostRows + column];

    /// <summary>
    /// Goodnight's sweep of the first pivots. It turns [A B; Bᵀ C] into [−A⁻¹, A⁻¹B; BᵀA⁻¹, C − BᵀA⁻¹B], which holds a
    /// fit's covariance, its solution, and what is left for the other unknowns. A must be positive definite.
    /// </summary>
    /// <returns>The log of A's determinant.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sweep(int pivots)
    {
        Span<double> column = stackalloc double[MostRows];
        double determinant = 1;
        for (int k = 0; k < pivots; k++)
        {
            determinant *= this[k, k];
            double inverse = 1 / this[k, k];
            ((Span<double>)_elements).Slice(k * MostRows, MostRows).CopyTo(column);
            for (int i = 0; i < MostRows; i++)
            {
                double factor = column[i] * inverse;
                for (int j = 0; j < MostRows; j++)
                {
                    this[i, j] -= factor * column[j];
                }
            }

            for (int i = 0; i < MostRows; i++)
            {
                this[i, k] = this[k, i] = column[i] * inverse;
            }

            this[k, k] = -inverse;
        }

        return Math.Log(determinant);
    }

    [InlineArray(MostRows * MostRows)]
    private struct Elements
    {
        private double _first;
    }
}
