using System.Numerics;
using System.Numerics.Tensors;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>The transform of a real density on one circle or sphere, as a finite sum of harmonics.</summary>
public sealed class HarmonicSeries
{
    private readonly double[] _coefficients;

    internal HarmonicSeries(HarmonicBasis basis, double[] coefficients) =>
        (Basis, _coefficients) = (basis, coefficients);

    public int Degree => Basis.Degree;

    /// <summary>
    /// Real coefficients of orthonormal harmonics; even degrees sum to Re F, and odd degrees to Im F. On a circle the
    /// harmonics are 1/√(2π), then sin kθ/√π and cos kθ/√π for each k. On a sphere they are those of
    /// <see cref="SphericalHarmonics"/>.
    /// </summary>
    public IReadOnlyList<double> Coefficients => _coefficients;

    /// <summary>The paper's constant term: the mean ρ₀ on a circle, the coefficient ρ₀₀ on a sphere.</summary>
    public double Constant => _coefficients[0] * Basis.ConstantPerCoefficient;

    /// <summary>∫|F|² over the unit circle or sphere.</summary>
    public double Power => TensorPrimitives.SumOfSquares<double>(_coefficients);

    internal HarmonicBasis Basis { get; }

    /// <summary>The value at an angle from x towards y; on a sphere, that is a point of the equator.</summary>
    public Complex At(double radians) => At(CircleBasis.DirectionOf(radians));

    /// <summary>The value in a direction, which may have any length but zero. A circle ignores its z.</summary>
    public Complex At(Vector3D direction)
    {
        Vector3D onShell = Basis is CircleBasis ? direction with { Z = 0 } : direction;
        using var harmonics = new HarmonicValues(Basis, onShell.Normalized());
        return Sum(harmonics.Span);
    }

    /// <summary>The value where the harmonics, of this degree or a higher one, have been evaluated.</summary>
    internal Complex Sum(ReadOnlySpan<double> harmonics)
    {
        Span<double> byParity = [0, 0];
        for (int degree = 0; degree <= Degree; degree++)
        {
            Range terms = Basis.TermsOf(degree);
            byParity[degree % 2] += TensorPrimitives.Dot(harmonics[terms], _coefficients.AsSpan(terms));
        }

        return new(byParity[0], byParity[1]);
    }

    internal HarmonicSeries Plus(double factor, double[] other)
    {
        var sum = new double[_coefficients.Length];
        TensorPrimitives.MultiplyAdd(other, factor, _coefficients, sum);
        return new(Basis, sum);
    }
}
