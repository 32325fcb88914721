using FusionBridge.Numerics;

namespace FusionBridge.Diagnostics;

/// <summary>
/// How well the views sample Fourier space. It follows from the poses alone, so no fusion can change it.
/// </summary>
/// <param name="ScfStar">
/// Baldwin and Lyumkis' sampling compensation factor: 1 for even views, 0.81 for side views.
/// </param>
/// <param name="UnsampledShare">
/// The share of directions that no slice crosses, 50 Fourier voxels from the origin.
/// </param>
/// <param name="MeanSlices">The slices that cross one of those directions, on average.</param>
/// <param name="Views">The density of views, as a multiple of an even spread's.</param>
/// <param name="Sampling">The slices through each direction of Fourier space, as a multiple of their mean.</param>
internal sealed record Coverage(
    double ScfStar, double UnsampledShare, double MeanSlices, DirectionMap Views, DirectionMap Sampling)
{
    /// <summary>Half of a slice's thickness, over the radius of the shell that SCF* is defined on.</summary>
    public const double HalfThickness = 0.5 / 50;

    private const int SamplingPixels = 72, ViewPixels = 48;

    private DirectionMap Gaps { get; init; } = Sampling;

    public static Coverage Of(ViewSet views, Workers workers)
    {
        double[] counts = new double[SamplingPixels * SamplingPixels], gaps = new double[counts.Length];
        workers.For(counts.Length, pixel =>
            (counts[pixel], gaps[pixel]) =
                views.SlicesNear(DirectionMap.Direction(SamplingPixels, pixel), HalfThickness));

        // Merged views give fractions at the edge of a gap, which the mean of 1/s would blow up.
        var sampling = new DirectionMap(SamplingPixels, Array.ConvertAll(counts, count => Math.Round(count)));
        double[] all = [.. sampling.Hemisphere()], sampled = [.. all.Where(count => count > 0)];
        double mean = all.Average(), empty = 1 - (double)sampled.Length / all.Length;
        double scfStar = Compensation(mean, sampled.Sum(count => 1 / count) / sampled.Length, empty);
        return new Coverage(scfStar, empty, mean, ViewDensity(views), Relative(sampling))
        {
            Gaps = new DirectionMap(SamplingPixels, gaps),
        };
    }

    /// <summary>SCF*, from the slices s through each direction: the mean of s, and of 1/s where s is not 0.</summary>
    public static double Compensation(double mean, double meanInverse, double unsampledShare)
    {
        double scf = 1 / (mean * meanInverse);
        return unsampledShare < 1 ? scf / (1 + unsampledShare / (1 - unsampledShare) * mean * scf / 2) : 0;
    }

    /// <summary>The share of a shell that lies more than half a Fourier voxel from every slice.</summary>
    public double UnsampledShareAt(double radiusVoxels) =>
        Gaps.Hemisphere().Average(gap => gap * radiusVoxels < 0.5 ? 0 : 1);

    public static DirectionMap ViewDensity(ViewSet views)
    {
        double[] counts = new double[ViewPixels * ViewPixels];
        foreach ((Vector3D direction, double count) in views.Views)
        {
            foreach (Vector3D end in (ReadOnlySpan<Vector3D>)[direction, -direction])
            {
                if (DirectionMap.PixelOf(ViewPixels, end) is int pixel)
                {
                    counts[pixel] += count;
                }
            }
        }

        double even = views.Views.Sum(view => view.Count) / (Math.PI / 4 * counts.Length);
        return new DirectionMap(ViewPixels, Array.ConvertAll(counts, count => count / even));
    }

    private static DirectionMap Relative(DirectionMap map)
    {
        double mean = Math.Max(map.Hemisphere().Average(), double.Epsilon);
        return map with { Values = Array.ConvertAll(map.Values, value => value / mean) };
    }
}
