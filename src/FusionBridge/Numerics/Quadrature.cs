using MathNet.Numerics.Integration;

namespace FusionBridge.Numerics;

/// <summary>A unit vector, and the part of the circle's length or the sphere's area that it stands for.</summary>
internal readonly record struct QuadratureNode(Vector3D Direction, double Weight);

/// <summary>Rules that integrate every harmonic up to a degree exactly.</summary>
internal static class Quadrature
{
    /// <summary>Even steps around the unit circle of the xy plane.</summary>
    public static QuadratureNode[] OnCircle(int degree)
    {
        int count = degree + 1;
        var nodes = new QuadratureNode[count];
        for (int i = 0; i < count; i++)
        {
            (double sin, double cos) = double.SinCosPi((2 * i + 1.0) / count);
            nodes[i] = new(new(cos, sin, 0), 2 * Math.PI / count);
        }

        return nodes;
    }

    /// <summary>Gauss-Legendre in z, with a circle's rule on each ring.</summary>
    public static QuadratureNode[] OnSphere(int degree)
    {
        var heights = new GaussLegendreRule(-1, 1, degree / 2 + 2);
        QuadratureNode[] ring = OnCircle(degree);
        return
        [
            .. from height in heights.Abscissas.Zip(heights.Weights, (z, weight) => (Z: z, Weight: weight))
               let radius = Math.Sqrt(1 - height.Z * height.Z)
               from node in ring
               select new QuadratureNode((radius * node.Direction) with { Z = height.Z }, height.Weight * node.Weight),
        ];
    }

    public static double Integrate(this QuadratureNode[] rule, Func<Vector3D, double> function) =>
        rule.Sum(node => node.Weight * function(node.Direction));
}
