using System.ComponentModel;

namespace FusionBridge.Numerics;

/// <summary>
/// The real, orthonormal spherical harmonics up to a degree. Order m ≥ 0 goes with cos mφ and m &lt; 0 with sin |m|φ;
/// there is no Condon-Shortley phase. One instance may serve many threads.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SphericalHarmonics
{
    private const int MaxDegree = 1000;

    // The factors of the recurrence in l, in the order in which Evaluate meets them.
    private readonly (double Previous, double BeforePrevious)[] _steps;
    private readonly double[] _sectoral;

    public SphericalHarmonics(int degree)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(degree);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(degree, MaxDegree);
        Degree = degree;
        _sectoral = new double[degree + 1];
        _steps = new (double, double)[(degree + 1) * (degree + 2) / 2];
        double diagonal = 1 / Math.Sqrt(4 * Math.PI);
        for (int m = 0, step = 0; m <= degree; m++)
        {
            _sectoral[m] = m == 0 ? diagonal : Math.Sqrt(2) * diagonal;
            diagonal *= Math.Sqrt((2 * m + 3.0) / (2 * m + 2));
            for (int l = m; l <= degree; l++)
            {
                double next = Coupling(l + 1, m);
                _steps[step++] = (1 / next, l == m ? 0 : Coupling(l, m) / next);
            }
        }

        static double Coupling(double l, double m) => Math.Sqrt((l * l - m * m) / (4 * l * l - 1));
    }

    public int Degree { get; }

    public int Count => (Degree + 1) * (Degree + 1);

    /// <summary>Where <see cref="Evaluate"/> puts the harmonic of this degree and order.</summary>
    public static int IndexOf(int degree, int order) => degree * (degree + 1) + order;

    /// <summary>Writes all <see cref="Count"/> harmonics at a unit vector.</summary>
    public void Evaluate(Vector3D direction, Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, Count);

        // The recurrence runs on normalised functions, so no factorial appears. Powers of x + iy supply
        // sinᵐθ·exp(imφ), so the poles are no special case.
        (double cos, double sin) = (1, 0);
        for (int m = 0, step = 0; m <= Degree; m++)
        {
            (double legendre, double before) = (_sectoral[m], 0);
            for (int l = m; l <= Degree; l++)
            {
                values[IndexOf(l, -m)] = legendre * sin;
                values[IndexOf(l, m)] = legendre * cos;
                (double a, double b) = _steps[step++];
                (legendre, before) = (a * direction.Z * legendre - b * before, legendre);
            }

            (cos, sin) = (cos * direction.X - sin * direction.Y, sin * direction.X + cos * direction.Y);
        }
    }
}
