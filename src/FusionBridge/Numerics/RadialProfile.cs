using System.Runtime.CompilerServices;

namespace FusionBridge.Numerics;

/// <summary>
/// Functions of the distance from a volume's centre, tabulated by its square, which is a whole number.
/// </summary>
internal static class RadialProfile
{
    public static float[] Table(Volume volume, Func<double, double> ofRadius)
    {
        float[] table = new float[3 * volume.Centre * volume.Centre + 1];
        for (int square = 0; square < table.Length; square++)
        {
            table[square] = (float)ofRadius(Math.Sqrt(square));
        }

        return table;
    }

    /// <summary>The voxels' mean under these weights; 0 if they are all 0.</summary>
    public static double WeightedMean(Volume volume, float[] weights, Workers workers)
    {
        var planes = new (double Sum, double Weight)[volume.Size];
        workers.For(volume.Size, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (z) =>
        {
            for (int y = 0; y < volume.Size; y++)
            {
                ReadOnlySpan<float> row = volume.Row(y, z), table = weights.AsSpan(SquareAcross(volume, y, z));
                float sum = 0, total = 0;
                for (int x = 0, dx = -volume.Centre; x < row.Length; x++, dx++)
                {
                    sum += table[dx * dx] * row[x];
                    total += table[dx * dx];
                }

                planes[z] = (planes[z].Sum + sum, planes[z].Weight + total);
            }
        });
        return planes.Sum(plane => plane.Weight) is > 0 and double weight ? planes.Sum(plane => plane.Sum) / weight : 0;
    }

    /// <summary>Replaces each voxel v by v·factor + offset.</summary>
    public static void MultiplyAdd(Volume volume, float[] factors, float[] offsets, Workers workers) =>
        workers.For(volume.Size, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (z) =>
        {
            for (int y = 0; y < volume.Size; y++)
            {
                Span<float> row = volume.Row(y, z);
                for (int x = 0, dx = -volume.Centre, across = SquareAcross(volume, y, z); x < row.Length; x++, dx++)
                {
                    row[x] = row[x] * factors[across + dx * dx] + offsets[across + dx * dx];
                }
            }
        });

    private static int SquareAcross(Volume volume, int y, int z) =>
        (y - volume.Centre) * (y - volume.Centre) + (z - volume.Centre) * (z - volume.Centre);
}
