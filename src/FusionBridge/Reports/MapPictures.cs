using System.Numerics.Tensors;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Reports;

/// <summary>A map's central slices and its projections, along z, y and x, with the first row at the bottom.</summary>
internal sealed record MapPictures(DensityMap Filtered, float[][] Slices, float[][] Projections)
{
    private const int MaxSize = 128;

    public int Size => Filtered.Size;

    /// <summary>
    /// The resolution that pictures show: the one asked for, unless their pixels are too coarse for it.
    /// </summary>
    public static double ShownResolution(DensityMap map, double resolutionAngstrom) =>
        Math.Max(resolutionAngstrom, 2 * map.WidthAngstrom / Math.Min(map.Size, MaxSize));

    public static MapPictures Of(MapSpectrum map, double resolutionAngstrom)
    {
        // A cosine edge over the last fifth, since a sharp one would draw rings.
        DensityMap filtered = map.Resized(MaxSize, q =>
            0.5 - 0.5 * double.CosPi(Math.Clamp(5 * (1 - q * resolutionAngstrom / (2 * Math.PI)), 0, 1)));
        Volume volume = filtered.Volume;
        int n = volume.Size, middle = volume.Centre;
        float[][] slices = [new float[n * n], new float[n * n], new float[n * n]];
        float[][] sums = [new float[n * n], new float[n * n], new float[n * n]];
        volume.Plane(middle).CopyTo(slices[0]);
        for (int z = 0; z < n; z++)
        {
            TensorPrimitives.Add(sums[0], volume.Plane(z), sums[0]);
            volume.Row(middle, z).CopyTo(slices[1].AsSpan(z * n));
            Span<float> alongY = sums[1].AsSpan(z * n, n);
            for (int y = 0; y < n; y++)
            {
                TensorPrimitives.Add(alongY, volume.Row(y, z), alongY);
                slices[2][z * n + y] = volume[middle, y, z];
                sums[2][z * n + y] = TensorPrimitives.Sum<float>(volume.Row(y, z));
            }
        }

        return new MapPictures(filtered, slices, sums);
    }
}
