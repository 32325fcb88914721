using System.Numerics;
using System.Runtime.CompilerServices;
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
        fft.WriteSheets((ky, sheet) =>
        {
            for (int z = 0; z < sheet.Rows; z++)
            {
                int kz = VolumeFft.Signed(z, sheet.Rows);
                Divide(sums.Row(ky, kz), floors, ky * ky + kz * kz, sheet.Row(z));
            }
        });

        var map = new Volume(size, workers);
        fft.Unload(map, (float)(1 / (Math.Pow(sums.Padding, 3) * size)));
        FlattenCornersAndUnblur(map, sums.PaddedSize, workers);
        return map;
    }

    /// <summary>What trilinear spreading on a grid of this period leaves of the density at a radius.</summary>
    public static double SpreadingLoss(double radius, double period) =>
        Math.Pow(MathNet.Numerics.Trig.Sinc(radius / period), 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Divide(
        ReadOnlySpan<Vector4> row, float[] floors, int squareAcross, Span<ComplexLanes> quotients)
    {
        for (int kx = 0; kx < row.Length; kx++)
        {
            Vector4 quotient = row[kx] / float.MaxNative(row[kx].Z, floors[squareAcross + kx * kx]);
            ComplexPlane.Set(quotients, kx, quotient.X, quotient.Y);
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

        var planes = new Vector4[2 * radius + 1][];
        workers.For(planes.Length, y => planes[y] = SumShells(sums, y - radius, shellOf, shells));
        float[] floors = new float[shells];
        for (int shell = 0; shell < shells; shell++)
        {
            double mean = planes.Sum(plane => (double)plane[shell].Z) / planes.Sum(plane => (double)plane[shell].W);
            floors[shell] = (float)Math.Max(LeastWeight * mean, 1e-30);
        }

        return Array.ConvertAll(shellOf, shell => floors[shell]);
    }

    /// <summary>Each shell's weight (Z) and number of voxels (W) on one plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector4[] SumShells(FourierSums sums, int ky, int[] shellOf, int shells)
    {
        var totals = new Vector4[shells];
        for (int kz = -sums.Radius; kz <= sums.Radius; kz++)
        {
            ReadOnlySpan<Vector4> row = sums.Row(ky, kz);
            for (int kx = 0, across = ky * ky + kz * kz; kx < row.Length; kx++)
            {
                totals[shellOf[across + kx * kx]] += row[kx] + Vector4.UnitW;
            }
        }

        return totals;
    }

    /// <summary>
    /// Blends all that is outside the inscribed sphere to its own mean, then undoes the spreading's loss.
    /// </summary>
    private static void FlattenCornersAndUnblur(Volume map, int period, Workers workers)
    {
        float[] outside = RadialProfile.Table(
            map, r => (1 - double.CosPi(Math.Clamp((r - map.Size / 2.0) / EdgeWidthVoxels, 0, 1))) / 2);
        float[] gain = RadialProfile.Table(map, r => 1 / SpreadingLoss(r, period));
        float level = (float)RadialProfile.WeightedMean(map, outside, workers);
        RadialProfile.MultiplyAdd(
            map,
            [.. gain.Zip(outside, (g, b) => g * (1 - b))],
            [.. gain.Zip(outside, (g, b) => g * b * level)],
            workers);
    }
}
