using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>The map D / W, as <c>relion_reconstruct --ctf --skip_gridding</c> makes it.</summary>
internal static class PlainMap
{
    /// <summary>No voxel is divided by less than this share of its shell's mean weight.</summary>
    public const double LeastWeight = 1e-3;

    private const double EdgeWidthVoxels = 3;

    /// <summary>The map, on the grey scale where an image is the sum of the voxels along the beam.</summary>
    public static Volume From(FourierSums sums, Workers workers)
    {
        float[] floors = WeightFloors(sums, workers);
        int size = sums.Grid.Size;
        var fft = new VolumeFft(sums.PaddedSize, size, workers);
        fft.WriteSheets(DivideSheet, sums.Radius);
        var map = new Volume(size, workers);
        fft.Unload(map, (float)(1 / (Math.Pow(sums.Padding, 3) * size)));
        FlattenCornersAndUnblur(map, sums.PaddedSize, workers);
        return map;

        void DivideSheet(int ky, ComplexPlane sheet)
        {
            for (int z = 0; z < sheet.Rows; z++)
            {
                int kz = VolumeFft.Signed(z, sheet.Rows);
                Divide(sums.Row(ky, kz), floors, ky * ky + kz * kz, sheet.Row(z));
            }
        }
    }

    /// <summary>What trilinear spreading on a grid of this period leaves of the density at a radius.</summary>
    public static double SpreadingLoss(double radius, double period) =>
        Math.Pow(MathNet.Numerics.Trig.Sinc(radius / period), 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Divide(
        ReadOnlySpan<Vector3> row, float[] floors, int squareAcross, Span<ComplexLanes> quotients)
    {
        Span<float> least = stackalloc float[ComplexLanes.BlocksFor(row.Length) * ComplexLanes.Count];
        least[row.Length..].Fill(1);
        for (int kx = 0, square = squareAcross; kx < row.Length; square += 2 * kx++ + 1)
        {
            least[kx] = floors[square];
        }

        ReadOnlySpan<Vector<float>> divisors = MemoryMarshal.Cast<float, Vector<float>>(least);
        for (int block = 0; block < divisors.Length; block++)
        {
            var voxels = VoxelLanes.Of(row, block);
            quotients[block] = voxels.Data * (Vector<float>.One / Vector.MaxNative(voxels.Weight, divisors[block]));
        }
    }

    /// <summary>The least divisor for each |K|².</summary>
    public static float[] WeightFloors(FourierSums sums, Workers workers)
    {
        int radius = sums.Radius, shells = Math.Max(1, sums.Grid.Size / 2);
        int[] shellOf = new int[radius * radius + 1];
        for (int square = 0; square < shellOf.Length; square++)
        {
            shellOf[square] = Math.Min((int)Math.Sqrt(square) / sums.Padding, shells - 1);
        }

        Vector2[][] planes = workers.Map(radius + 1, ky => SumShells(sums, ky, shellOf, shells));
        float[] floors = new float[shells];
        for (int shell = 0; shell < shells; shell++)
        {
            (double weight, double voxels) = (0, 0);
            foreach (Vector2[] plane in planes)
            {
                (weight, voxels) = (weight + plane[shell].X, voxels + plane[shell].Y);
            }

            floors[shell] = (float)Math.Max(LeastWeight * weight / voxels, 1e-30);
        }

        return Array.ConvertAll(shellOf, shell => floors[shell]);
    }

    /// <summary>Each shell's weight (X) and number of voxels (Y) on the planes at ±ky.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector2[] SumShells(FourierSums sums, int ky, int[] shellOf, int shells)
    {
        var totals = new Vector2[shells];
        Span<(int, int)> room = stackalloc (int, int)[4];
        Span<Vector3> added = new Vector3[sums.Radius + 1];
        for (int kz = 0; sums.Row(ky, kz).Length is > 0 and int length; kz++)
        {
            Span<float> floats = MemoryMarshal.Cast<Vector3, float>(added[..length]);
            Span<(int, int)> rows = MirroredRows.Of(ky, kz, room);
            floats.Clear();
            foreach ((int y, int z) in rows)
            {
                TensorPrimitives.Add(floats, MemoryMarshal.Cast<Vector3, float>(sums.Row(y, z)), floats);
            }

            for (int kx = 0, across = ky * ky + kz * kz; kx < length; kx++)
            {
                totals[shellOf[across + kx * kx]] += new Vector2(added[kx].Z, rows.Length);
            }
        }

        return totals;
    }

    /// <summary>
    /// Blends all that is outside the inscribed sphere to its own mean, then undoes the spreading's loss.
    /// </summary>
    private static void FlattenCornersAndUnblur(Volume map, int period, Workers workers)
    {
        float[] outside = [], gain = [];
        workers.Together(
            () => outside = RadialProfile.Table(
                map, r => (1 - double.CosPi(Math.Clamp((r - map.Size / 2.0) / EdgeWidthVoxels, 0, 1))) / 2),
            () => gain = RadialProfile.Table(map, r => 1 / SpreadingLoss(r, period)));
        float level = (float)RadialProfile.WeightedMean(map, outside, workers);
        for (int i = 0; i < gain.Length; i++)
        {
            (gain[i], outside[i]) = (gain[i] * (1 - outside[i]), gain[i] * outside[i] * level);
        }

        RadialProfile.MultiplyAdd(map, factors: gain, offsets: outside, workers);
    }
}
