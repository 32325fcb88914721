using System.Numerics.Tensors;
using FusionBridge.Numerics;

namespace FusionBridge.Scattering;

/// <summary>Which voxels of a smoothed map hold the particle. The map may be noisy; its solvent is near zero.</summary>
/// <param name="Level">The mean density of the particle's core.</param>
/// <param name="Extent">The particle with its weak parts and its fringe.</param>
internal sealed record Segmentation(float Level, bool[] Extent)
{
    // Shares of the core's level. A domain at 30% occupancy must stay, and specks of noise must not.
    private const float WeakLevel = 0.15f, SmallestPiece = 0.05f;
    private const float NoiseSigmas = 2.5f;
    private const int FringeVoxels = 2;

    /// <summary>Null if nothing stands out from the solvent.</summary>
    public static Segmentation? Find(Volume smooth)
    {
        float[] density = smooth.Data;
        (float threshold, float level) = Split(density);
        if (!(level > 0))
        {
            return null;
        }

        bool[] seen = new bool[density.Length];
        var pieces = new List<List<int>>();
        for (int i = 0; i < density.Length; i++)
        {
            if (density[i] > threshold && !seen[i])
            {
                seen[i] = true;
                pieces.Add(Grow([i], seen, smooth, threshold, int.MaxValue));
            }
        }

        int largest = pieces.Max(piece => piece.Count);
        List<int> body = [.. pieces.Where(piece => piece.Count >= SmallestPiece * largest).SelectMany(piece => piece)];
        bool[] extent = new bool[density.Length];
        body.ForEach(i => extent[i] = true);
        Grow(body, extent, smooth, Math.Max(WeakLevel * level, NoiseSigmas * Noise(density)), int.MaxValue);
        Grow(body, extent, smooth, 0, FringeVoxels);
        return new Segmentation(level, extent);
    }

    /// <summary>
    /// The threshold at 60% of the mean of what lies above it, approached from the top, and that mean.
    /// </summary>
    private static (float Threshold, float Level) Split(float[] density)
    {
        float level = TensorPrimitives.Max<float>(density), threshold = 0;
        for (int step = 0; step < 8 && level > 0; step++)
        {
            threshold = 0.6f * level;
            (double sum, int count) = (0, 0);
            foreach (float value in density)
            {
                (sum, count) = value > threshold ? (sum + value, count + 1) : (sum, count);
            }

            level = (float)(sum / count);
        }

        return (threshold, level);
    }

    /// <summary>The solvent's standard deviation, from the negative values, where no particle is.</summary>
    private static float Noise(float[] density)
    {
        (double sum, int count) = (0, 0);
        foreach (float value in density)
        {
            (sum, count) = value < 0 ? (sum - value, count + 1) : (sum, count);
        }

        return count == 0 ? 0 : (float)(Math.Sqrt(Math.PI / 2) * sum / count);
    }

    /// <summary>Adds face neighbours above the threshold to the region, layer by layer.</summary>
    private static List<int> Grow(List<int> region, bool[] member, Volume smooth, float threshold, int layers)
    {
        int size = smooth.Size;
        ReadOnlySpan<int> strides = [1, size, size * size];
        for (int next = 0; layers > 0 && next < region.Count; layers--)
        {
            for (int end = region.Count; next < end; next++)
            {
                foreach (int stride in strides)
                {
                    int at = region[next], position = at / stride % size;
                    Take(position > 0 ? at - stride : at);
                    Take(position < size - 1 ? at + stride : at);
                }
            }
        }

        return region;

        void Take(int i)
        {
            if (!member[i] && smooth.Data[i] > threshold)
            {
                member[i] = true;
                region.Add(i);
            }
        }
    }
}
