using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>
/// A whole 2D or 3D transform F(ω) = ∫ρ(x)·exp(−iω·x) dx, held as harmonic series on evenly spaced shells. It is
/// exact in angle, cubic in radius, and zero beyond the last shell.
/// </summary>
public sealed class HarmonicTransform
{
    private const int Stencil = 4;
    private readonly double _mass, _radiusStep;
    private readonly HarmonicSeries[] _shells;
    private readonly HarmonicBasis _widest;

    // The radii, in steps, of the first shell and of the first knot of the interpolation.
    private readonly int _innermost, _firstKnot;

    /// <param name="mass">F(0), the integral of the density.</param>
    /// <param name="shells">At least two, all circles or all spheres, at radii of 1, 2, 3 … steps.</param>
    public HarmonicTransform(double mass, double radiusStep, IEnumerable<HarmonicSeries> shells)
        : this(1, [.. shells])
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(radiusStep);
        (_mass, _radiusStep, _firstKnot) = (mass, radiusStep, -1);
    }

    /// <summary>Shells one unit apart, for a transform that is wanted only from the first of them outwards.</summary>
    internal HarmonicTransform(int innermost, HarmonicSeries[] shells)
    {
        if (shells.Length < 2 || shells.DistinctBy(shell => shell.Basis.GetType()).Count() > 1)
        {
            throw new ArgumentException("Give at least two shells, and all of one kind.", nameof(shells));
        }

        (_shells, _innermost, _firstKnot, _radiusStep) = (shells, innermost, innermost, 1);
        _widest = shells.MaxBy(shell => shell.Degree)!.Basis;
    }

    /// <summary>The radius of the last shell.</summary>
    public double BandLimit => LastKnot * _radiusStep;

    private int LastKnot => _innermost + _shells.Length - 1;

    /// <summary>In 2D, ω must lie in the xy plane.</summary>
    public Complex At(Vector3D omega)
    {
        double radius = omega.Length / _radiusStep;
        if (radius == 0 || omega.Length > BandLimit)
        {
            return radius == 0 ? _mass : 0;
        }

        using var harmonics = new HarmonicValues(_widest, omega.Normalized());
        int first = Math.Max(Math.Min((int)radius - 1, LastKnot + 1 - Stencil), _firstKnot);
        int count = Math.Min(Stencil, LastKnot + 1 - first);
        Complex sum = 0;
        for (int knot = first; knot < first + count; knot++)
        {
            // The line through the origin goes on in the opposite direction, where F is the conjugate.
            Complex value = knot == 0 ? _mass : _shells[Math.Abs(knot) - _innermost].Sum(harmonics.Span);
            sum += LagrangeWeight(radius - first, knot - first, count) * (knot < 0 ? Complex.Conjugate(value) : value);
        }

        return sum;
    }

    /// <summary>The density in 2D, or its projection along z in 3D: x fastest, the origin at size / 2.</summary>
    public float[] ToImage(int size, double pixelSize) => InverseTransform.ToImage(At, BandLimit, size, pixelSize);

    /// <summary>The density in 3D.</summary>
    public Volume ToVolume(int size, double voxelSize, Workers? workers = null) => _widest is SphereBasis
        ? InverseTransform.ToVolume(At, BandLimit, size, voxelSize, workers ?? Workers.AllCores)
        : throw new InvalidOperationException("Circles make an image, not a volume.");

    private static double LagrangeWeight(double position, int knot, int knots)
    {
        double weight = 1;
        for (int other = 0; other < knots; other++)
        {
            weight *= other == knot ? 1 : (position - other) / (knot - other);
        }

        return weight;
    }
}
