using System.Numerics;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy;

/// <summary>Reads <see cref="ShellSlices"/> of any radius from the particles' sums.</summary>
/// <param name="BoxSize">The particles' own, which a resolution limit leaves larger than the sums' grid.</param>
internal sealed record SliceSource(FourierSums Sums, ShellStatistics Statistics, int BoxSize)
{
    /// <summary>The area that a sample stands for, in square voxels of the sums.</summary>
    private const double SampleArea = 2;

    /// <summary>A direction with less than this share of the shell's mean weight is in a gap; RELION's bound.</summary>
    private const double LeastWeight = 1e-3;

    /// <summary>
    /// Small shells are sampled more finely than their voxels, so that they can hold the first harmonics.
    /// </summary>
    private const int FewestDirections = 64;

    /// <summary>The factor from D / W, which is a mean over an image, to the transform of a map.</summary>
    public double Gain => Math.Pow(BoxSize, 2);

    /// <summary>The mean |F|² of the measured directions, without noise.</summary>
    public double SignalAt(double radius) => Gain * Gain * ShellStatistics.At(Statistics.Signal, radius);

    /// <param name="radius">In Fourier pixels: at least 1, and below Nyquist.</param>
    public ShellSlices ShellAt(double radius)
    {
        double voxels = radius * Sums.Padding, hemisphere = 2 * Math.PI * voxels * voxels;
        int count = Math.Max((int)(hemisphere / SampleArea), FewestDirections);
        Vector3D[] directions =
            [.. Vector3D.EvenDirections(2 * count).Take(count).Select(u => new Vector3D(u.Z, u.X, u.Y))];
        Vector3[] found = Array.ConvertAll(directions, u => Sums.Interpolate(voxels * u));

        // The noise is that of a complex value; each part has half of it.
        double least = LeastWeight * found.Average(sum => sum.Z);
        double precision = hemisphere / count * 2 / (Gain * Gain * ShellStatistics.At(Statistics.Noise, radius));
        return new(
            radius,
            2 * Math.PI * radius / Sums.Grid.WidthAngstrom,
            [
                .. from sample in directions.Zip(found)
                   let sum = sample.Second
                   where sum.Z > least
                   select (sample.First, Gain / sum.Z * new Complex(sum.X, sum.Y), precision * sum.Z),
            ]);
    }
}
