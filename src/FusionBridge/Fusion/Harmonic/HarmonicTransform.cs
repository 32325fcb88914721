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

    /// <param name="mass">F(0), the integral of the density.</param>
    /// <param name="shells">At least two, all circles or all spheres, at radii of 1, 2, 3 … steps.</param>
    public HarmonicTransform(double mass, double radiusStep, IEnumerable<HarmonicSeries> shells)
    {
        (_mass, _radiusStep, _shells) = (mass, radiusStep, [.. shells]);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(radiusStep);
        if (_shells.Length < 2 || _shells.DistinctBy(shell => shell.Basis.GetType()).Count() > 1)
        {
            throw new ArgumentException("Give at least two shells, and all of one kind.", nameof(shells));
        }

        _widest = _shells.MaxBy(shell => shell.Degree)!.Basis;
    }

    /// <summary>The radius of the last shell.</summary>
    public double BandLimit => _shells.Length * _radiusStep;

    /// <summary>In 2D, ω must lie in the xy plane.</summary>
    public Complex At(Vector3D omega)
    {
        double radius = omega.Length / _radiusStep;
        if (radius == 0 || omega.Length > BandLimit)
        {
            return radius == 0 ? _mass : 0;
        }

        using var harmonics = new HarmonicValues(_widest, omega.Normalized());
        int first = Math.Min((int)radius - 1, _shells.Length + 1 - Stencil);
        Complex sum = 0;
        for (int shell = first; shell < first + Stencil; shell++)
        {
            // The line through the origin goes on in the opposite direction, where F is the conjugate.
            Complex value = shell == 0 ? _mass : _shells[Math.Abs(shell) - 1].Sum(harmonics.Span);
            sum += LagrangeWeight(radius - first, shell - first) * (shell < 0 ? Complex.Conjugate(value) : value);
        }

        return sum;
    }

    /// <summary>The density in 2D, or its projection along z in 3D: x fastest, the origin at size / 2.</summary>
    public float[] ToImage(int size, double pixelSize) => InverseTransform.ToImage(At, BandLimit, size, pixelSize);

    /// <summary>The density in 3D.</summary>
    public Volume ToVolume(int size, double voxelSize, Workers? workers = null) => _widest is SphereBasis
        ? InverseTransform.ToVolume(At, BandLimit, size, voxelSize, workers ?? Workers.AllCores)
        : throw new InvalidOperationException("Circles make an image, not a volume.");

    private static double LagrangeWeight(double position, int knot)
    {
        double weight = 1;
        for (int other = 0; other < Stencil; other++)
        {
            weight *= other == knot ? 1 : (position - other) / (knot - other);
        }

        return weight;
    }
}
