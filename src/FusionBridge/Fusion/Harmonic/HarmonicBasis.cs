using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>
/// Real orthonormal harmonics, in ascending degree: all that differs between the circle and the sphere. A real
/// density has F(−u) = conj F(u), so even degrees make up Re F and odd degrees Im F.
/// </summary>
internal abstract class HarmonicBasis(int degree)
{
    public int Degree => degree;

    public int Count => CountUpTo(degree);

    /// <summary>The circle's length or the sphere's area.</summary>
    public abstract double Measure { get; }

    /// <summary>The paper's constant term (ρ₀ or ρ₀₀) of the first basis function.</summary>
    public abstract double ConstantPerCoefficient { get; }

    /// <summary>How many harmonics have at most this degree; none for −1.</summary>
    public abstract int CountUpTo(int degree);

    public abstract void Evaluate(Vector3D direction, Span<double> values);

    /// <summary>A rule that is exact up to this degree.</summary>
    public abstract QuadratureNode[] Rule(int degree);

    /// <summary>The weight that the paper's direct sum gives to one of so many samples.</summary>
    public abstract double DirectSumWeight(Vector3D direction, int samples);

    /// <summary>The integral of a smooth even function through the given values.</summary>
    public abstract double IntegrateInterpolant(Vector3D[] directions, double[] values);

    public Range TermsOf(int degree) => CountUpTo(degree - 1)..CountUpTo(degree);

    /// <summary>The positions of the even (0) or the odd (1) harmonics.</summary>
    public int[] TermsOfParity(int parity) =>
    [
        .. from l in Enumerable.Range(0, degree + 1)
           where l % 2 == parity
           from term in Enumerable.Range(CountUpTo(l - 1), CountUpTo(l) - CountUpTo(l - 1))
           select term,
    ];

    /// <summary>The paper's constant term of a function with this integral.</summary>
    public double ConstantOfIntegral(double integral) => integral / Math.Sqrt(Measure) * ConstantPerCoefficient;
}
