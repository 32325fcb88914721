using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Simulation;

/// <summary>A Gaussian whose axes lie along x, y and z.</summary>
/// <param name="Mass">Its integral.</param>
/// <param name="Sigma">Its standard deviation along each axis.</param>
public readonly record struct Gaussian(double Mass, Vector3D Centre, Vector3D Sigma)
{
    public static Gaussian Round(double mass, Vector3D centre, double sigma) =>
        new(mass, centre, new(sigma, sigma, sigma));
}

/// <summary>
/// A phantom whose transform F(ω) = ∫ρ(x)·exp(−iω·x) dx is known exactly. Lengths may have any unit, and ω is in
/// radians per that unit. Its projection along z is a 2D phantom, whose transform is the plane ω.Z = 0.
/// </summary>
public sealed class GaussianMixture
{
    // A harmonic of a degree this far above ω·r is negligible in a wave exp(iω·x) with |x| ≤ r.
    private const int DegreeMargin = 12;
    private readonly Gaussian[] _parts;
    private readonly double _reach;

    public GaussianMixture(IEnumerable<Gaussian> parts)
    {
        _parts = [.. parts];
        if (_parts.Length == 0 || !_parts.All(part => Narrowest(part) > 0))
        {
            throw new ArgumentException("A mixture needs at least one Gaussian, and positive widths.", nameof(parts));
        }

        // An elongated Gaussian varies with direction as a rod of round ones would.
        _reach = _parts.Max(part => part.Centre.Length + 4 * (Widest(part) - Narrowest(part)));

        static double Narrowest(Gaussian part) => Math.Min(part.Sigma.X, Math.Min(part.Sigma.Y, part.Sigma.Z));
        static double Widest(Gaussian part) => Math.Max(part.Sigma.X, Math.Max(part.Sigma.Y, part.Sigma.Z));
    }

    public IReadOnlyList<Gaussian> Parts => _parts;

    public double DensityAt(Vector3D point) =>
        _parts.Sum(part => Projected(part, point.X, point.Y) * Bell(point.Z - part.Centre.Z, part.Sigma.Z));

    /// <summary>The density integrated along z.</summary>
    public double ProjectionAt(double x, double y) => _parts.Sum(part => Projected(part, x, y));

    public Complex TransformAt(Vector3D omega)
    {
        Complex sum = 0;
        (Vector3D sigma, double envelope) = (default, 0);
        foreach (Gaussian part in _parts)
        {
            // Most phantoms use one width throughout, and the exponential is half of the work.
            if (part.Sigma != sigma)
            {
                sigma = part.Sigma;
                var spread = new Vector3D(sigma.X * omega.X, sigma.Y * omega.Y, sigma.Z * omega.Z);
                envelope = Math.Exp(-spread.Dot(spread) / 2);
            }

            (double sin, double cos) = Math.SinCos(omega.Dot(part.Centre));
            sum += part.Mass * envelope * new Complex(cos, -sin);
        }

        return sum;
    }

    /// <summary>∫|F|² dθ around the circle |ω| = radius of the plane ω.Z = 0: what SAXS would give in 2D.</summary>
    public double IntensityOnCircle(double radius) => Intensity(Quadrature.OnCircle, radius);

    /// <summary>∫|F|² du over the directions of the sphere |ω| = radius: 4π times the SAXS mean.</summary>
    public double IntensityOnSphere(double radius) => Intensity(Quadrature.OnSphere, radius);

    /// <summary>A degree above which F holds nothing on the shell of this radius.</summary>
    internal int DegreeAt(double radius) => (int)(radius * _reach) + DegreeMargin;

    private double Intensity(Func<int, QuadratureNode[]> rule, double radius) =>
        rule(2 * DegreeAt(radius)).Integrate(u => Math.Pow(TransformAt(radius * u).Magnitude, 2));

    private static double Projected(Gaussian part, double x, double y) =>
        part.Mass * Bell(x - part.Centre.X, part.Sigma.X) * Bell(y - part.Centre.Y, part.Sigma.Y);

    private static double Bell(double offset, double sigma) =>
        Math.Exp(-offset * offset / (2 * sigma * sigma)) / (Math.Sqrt(2 * Math.PI) * sigma);
}
