using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>The real spherical harmonics.</summary>
internal sealed class SphereBasis(int degree) : HarmonicBasis(degree)
{
    private static readonly QuadratureNode[] InterpolationRule = Quadrature.OnSphere(63);
    private readonly SphericalHarmonics _harmonics = new(degree);

    public override double Measure => 4 * Math.PI;

    public override double ConstantPerCoefficient => 1;

    /// <summary>
    /// The circle's rule carried over: the least degree L whose even and odd harmonics, (L+1)(L+2)/2 and L(L+1)/2 of
    /// them, could each match every sample with one to spare. It is close to the paper's N = √M.
    /// </summary>
    public static int DegreeFor(int directions) => (int)Math.Ceiling((Math.Sqrt(1 + 8.0 * directions) - 1) / 2) switch
    {
        int odd when odd % 2 == 1 && odd * (odd + 1L) / 2 == directions => odd + 1,
        int degree => degree,
    };

    public override int CountUpTo(int degree) => (degree + 1) * (degree + 1);

    public override void Evaluate(Vector3D direction, Span<double> values) => _harmonics.Evaluate(direction, values);

    public override QuadratureNode[] Rule(int degree) => Quadrature.OnSphere(degree);

    /// <summary>sin θ·Δθ·Δφ, with the mean steps of a grid of as many points.</summary>
    public override double DirectSumWeight(Vector3D direction, int samples) =>
        double.Hypot(direction.X, direction.Y) * 2 * Math.PI * Math.PI / samples;

    /// <summary>Shepard's interpolant, with weights that fall as the fourth power of the angle's sine.</summary>
    public override double IntegrateInterpolant(Vector3D[] directions, double[] values) =>
        InterpolationRule.Integrate(u =>
        {
            double sum = 0, total = 0;
            for (int i = 0; i < directions.Length; i++)
            {
                double cos = u.Dot(directions[i]), sinSquared = Math.Max(1 - cos * cos, 1e-12);
                double weight = 1 / (sinSquared * sinSquared);
                sum += weight * values[i];
                total += weight;
            }

            return sum / total;
        });
}
