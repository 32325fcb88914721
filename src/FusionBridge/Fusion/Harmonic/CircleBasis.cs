using System.Numerics;
using FusionBridge.Numerics;
using MathNet.Numerics.Interpolation;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>
/// 1, sin θ, cos θ, sin 2θ, cos 2θ and so on, each of unit power, on the unit circle of the xy plane.
/// </summary>
internal sealed class CircleBasis(int degree) : HarmonicBasis(degree)
{
    public override double Measure => 2 * Math.PI;

    public override double ConstantPerCoefficient => 1 / Math.Sqrt(Measure);

    public static Vector3D DirectionOf(double radians) => new(Math.Cos(radians), Math.Sin(radians), 0);

    /// <summary>The paper's n = m, or m + 1 where m is odd: there n = m leaves no coefficient free.</summary>
    public static int DegreeFor(int directions) => directions + directions % 2;

    public override int CountUpTo(int degree) => Math.Max(2 * degree + 1, 0);

    public override void Evaluate(Vector3D direction, Span<double> values)
    {
        values[0] = 1 / Math.Sqrt(Measure);
        Complex turn = new(direction.X, direction.Y), wave = 1 / Math.Sqrt(Math.PI);
        for (int k = 1; k <= Degree; k++)
        {
            wave *= turn;
            (values[2 * k - 1], values[2 * k]) = (wave.Imaginary, wave.Real);
        }
    }

    public override QuadratureNode[] Rule(int degree) => Quadrature.OnCircle(degree);

    public override double DirectSumWeight(Vector3D direction, int samples) => Measure / samples;

    /// <summary>
    /// A cubic spline. The function has period π, and repeating the samples makes the spline periodic.
    /// </summary>
    public override double IntegrateInterpolant(Vector3D[] directions, double[] values)
    {
        (double Angle, double Value)[] knots =
        [
            .. from period in Enumerable.Range(-3, 7)
               from i in Enumerable.Range(0, directions.Length)
               select (Math.Atan(directions[i].Y / directions[i].X) + period * Math.PI, values[i]),
        ];
        return 2 * CubicSpline.InterpolateNatural(knots.Select(knot => knot.Angle), knots.Select(knot => knot.Value))
            .Integrate(-Math.PI / 2, Math.PI / 2);
    }
}
