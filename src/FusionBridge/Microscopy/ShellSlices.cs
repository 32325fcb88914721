using System.Numerics;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy;

/// <summary>
/// What the particles' Fourier slices say on one sphere about the origin. Slices that pass within about one Fourier
/// pixel of each other are averaged, so the number of samples does not grow with the number of particles.
/// </summary>
public sealed class ShellSlices
{
    /// <summary>The area that a sample stands for, in square voxels of the sums.</summary>
    private const double SampleArea = 2;

    /// <summary>A direction with less than this share of the shell's mean weight is in a gap; RELION's bound.</summary>
    private const double LeastWeight = 1e-3;

    /// <summary>Small shells are sampled more finely than their voxels, so that they can hold the first harmonics.</summary>
    private const int FewestDirections = 64;

    private ShellSlices(double radius, double q, (Vector3D Direction, Complex Value, double Weight)[] samples)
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

    /// <summary>The factor from the sums' D / W to <see cref="Values"/>.</summary>
    internal static double Gain(FourierSums sums) => Math.Pow(sums.Grid.Size, 2);

    /// <param name="radius">In Fourier pixels: at least 1, and below Nyquist.</param>
    internal static ShellSlices Of(FourierSums sums, ShellStatistics statistics, double radius)
    {
        double voxels = radius * sums.Padding, hemisphere = 2 * Math.PI * voxels * voxels;
        int count = Math.Max((int)(hemisphere / SampleArea), FewestDirections);
        Vector3D[] directions = [.. Vector3D.EvenDirections(2 * count).Take(count).Select(u => new Vector3D(u.Z, u.X, u.Y))];
        Vector4[] found = Array.ConvertAll(directions, u => Interpolate(sums, voxels * u));

        // The noise is that of a complex value; each part has half of it.
        double gain = Gain(sums), least = LeastWeight * found.Average(sum => sum.Z);
        double precision = hemisphere / count * 2 / (gain * gain * ShellStatistics.At(statistics.Noise, radius));
        return new(
            radius,
            2 * Math.PI * radius / sums.Grid.WidthAngstrom,
            [
                .. from sample in directions.Zip(found)
                   let sum = sample.Second
                   where sum.Z > least
                   select (sample.First, gain / sum.Z * new Complex(sum.X, sum.Y), precision * sum.Z),
            ]);
    }

    private static Vector4 Interpolate(FourierSums sums, Vector3D point)
    {
        VoxelLocator locator = sums.Locator;
        return locator.Interpolate(new Cells(new((float)point.X), new((float)point.Y), new((float)point.Z), locator.Side), 0);
    }
}
