using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy;

/// <summary>
/// What the particles' Fourier slices say on one sphere about the origin. Slices that pass within about one Fourier
/// pixel of each other are averaged, so the number of samples does not grow with the number of particles.
/// </summary>
public sealed class ShellSlices
{
    internal ShellSlices(double radius, double q, (Vector3D Direction, Complex Value, double Weight)[] samples)
    {
        (RadiusFourierPixels, QInverseAngstrom) = (radius, q);
        Directions = Array.ConvertAll(samples, sample => sample.Direction);
        Values = Array.ConvertAll(samples, sample => sample.Value);
        Weights = Array.ConvertAll(samples, sample => sample.Weight);
    }

    /// <summary>The radius, in cycles across the box.</summary>
    public double RadiusFourierPixels { get; }

    /// <summary>The radius as q = 2π/d.</summary>
    public double QInverseAngstrom { get; }

    /// <summary>
    /// Unit vectors in the map's frame: those of an even spread that some slice reaches. All have x &gt; 0, since the
    /// opposite direction has the conjugate value.
    /// </summary>
    public IReadOnlyList<Vector3D> Directions { get; }

    /// <summary>Σ CTF·F / Σ CTF², with the phase and scale of the <see cref="Spectrum"/> of the plain map.</summary>
    public IReadOnlyList<Complex> Values { get; }

    /// <summary>
    /// What each value counts for in a fit: one over the variance of its real or imaginary part, from the half sets'
    /// difference, as if it were the mean of its own patch of the shell alone.
    /// </summary>
    public IReadOnlyList<double> Weights { get; }
}
