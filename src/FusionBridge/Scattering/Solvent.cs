using System.Numerics.Tensors;
using FusionBridge.Numerics;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Scattering;

/// <summary>Brings a map from any program to a light particle on a solvent of zero.</summary>
internal static class Solvent
{
    /// <summary>A copy with the solvent's level taken off and a peak of 1. Null if the map is constant.</summary>
    public static DensityMap? Flattened(DensityMap map, NoticeLog notices)
    {
        Volume volume = map.Volume.Clone();
        float peak = Math.Abs(TensorPrimitives.MaxMagnitude<float>(volume.Data));
        if (peak == 0)
        {
            return null;
        }

        TensorPrimitives.Divide(volume.Data, peak, volume.Data);

        // Zeros around a map that was no cube are padding, and say nothing of its solvent.
        (Range xs, int[] ys, int[] zs) = FilledBox(volume);
        var faces = new List<float>();
        ForEachRow((row, onFace) => faces.AddRange(onFace ? row : [row[0], row[^1]]));
        float level = faces.Median();
        double skew = 0;
        float[] squares = new float[xs.End.Value - xs.Start.Value];
        ForEachRow((row, _) =>
        {
            TensorPrimitives.Subtract(row, level, row);
            TensorPrimitives.Multiply<float>(row, row, squares);
            skew += TensorPrimitives.Dot<float>(row, squares);
        });
        if (skew < 0)
        {
            notices.Warn("The map's particle is darker than its solvent, so its contrast was inverted.");
            TensorPrimitives.Negate<float>(volume.Data, volume.Data);
        }

        return skew == 0 ? null : map with { Volume = volume };

        void ForEachRow(Action<Span<float>, bool> visit)
        {
            foreach (int z in zs)
            {
                foreach (int y in ys)
                {
                    visit(volume.Row(y, z)[xs], z == zs[0] || z == zs[^1] || y == ys[0] || y == ys[^1]);
                }
            }
        }
    }

    /// <summary>The smallest box that holds every voxel that is not zero.</summary>
    private static (Range X, int[] Y, int[] Z) FilledBox(Volume volume)
    {
        int n = volume.Size;
        (int X, int Y, int Z) low = (n, n, n), high = (0, 0, 0);
        for (int z = 0; z < n; z++)
        {
            for (int y = 0; y < n; y++)
            {
                Span<float> row = volume.Row(y, z);
                if (row.IndexOfAnyExcept(0) is >= 0 and int first)
                {
                    low = (Math.Min(low.X, first), Math.Min(low.Y, y), Math.Min(low.Z, z));
                    high = (Math.Max(high.X, row.LastIndexOfAnyExcept(0)), Math.Max(high.Y, y), z);
                }
            }
        }

        return (low.X..(high.X + 1), Run(low.Y, high.Y), Run(low.Z, high.Z));

        static int[] Run(int first, int last) => [.. Enumerable.Range(first, last + 1 - first)];
    }
}
