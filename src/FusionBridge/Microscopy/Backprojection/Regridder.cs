using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>Moves sums to the Fourier grid of a box that is cut to the particle, has larger voxels, or both.</summary>
internal static class Regridder
{
    /// <summary>Whether the grid's Fourier voxels are the sums' own, so that nothing is spread a second time.</summary>
    public static bool Coincides(FourierSums sums, MapGrid grid) => Math.Abs(Ratio(sums, grid) - 1) < 1e-6;

    /// <summary>
    /// Spreads each voxel trilinearly over the new grid, whose width is at most the sums' padded one. The result has
    /// no padding of its own, keeps the scale of D / W, and is empty at the origin, where no image has data.
    /// </summary>
    public static FourierSums Onto(MapGrid grid, FourierSums sums, Workers workers)
    {
        var result = new FourierSums(grid, padding: 1);
        double ratio = Ratio(sums, grid);
        int radius = result.Radius, reach = Math.Min(sums.Radius, (int)((radius + 1) / ratio));
        Share[] shares = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(k => Share.Of(k * ratio))];
        workers.For(2 * radius + 1, () => new Scratch(new Vector4[reach + 1], new Vector4[(2 * radius + 5) * (radius + 3)]), (y, scratch) =>
        {
            int ky = y - radius, pitch = radius + 3;
            Array.Clear(scratch.Plane);
            for (int kz = -reach; kz <= reach; kz++)
            {
                Span<Vector4> row = scratch.Row.AsSpan(0, BlendRows(sums, ky, kz, ratio, scratch.Row));
                Share z = shares[kz + reach];
                SpreadRow(row, shares.AsSpan(reach), z.Upper, scratch.Plane.AsSpan((z.Lower + radius + 2) * pitch, 2 * pitch));
            }

            for (int kz = -radius; kz <= radius; kz++)
            {
                Span<Vector4> row = result.Row(ky, kz);
                scratch.Plane.AsSpan((kz + radius + 2) * pitch, row.Length).CopyTo(row);
            }
        });
        result.CompleteFriedelPlane();
        result.Row(0, 0)[0] = Vector4.Zero;
        return result;
    }

    private static double Ratio(FourierSums sums, MapGrid grid) => grid.WidthAngstrom / (sums.Padding * sums.Grid.WidthAngstrom);

    /// <summary>Adds up the rows at one kz that reach a new ky, and returns the length that they fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int BlendRows(FourierSums sums, int newKy, int kz, double ratio, Span<Vector4> blend)
    {
        int length = 0;
        blend.Clear();
        for (int ky = (int)Math.Ceiling((newKy - 1) / ratio + 1e-6); ky < (newKy + 1) / ratio - 1e-6; ky++)
        {
            ReadOnlySpan<Vector4> row = sums.Row(ky, kz);
            row = row[..Math.Min(row.Length, blend.Length)];
            var share = new Vector4((float)(1 - Math.Abs(ky * ratio - newKy)));
            for (int kx = ky == 0 && kz == 0 ? 1 : 0; kx < row.Length; kx++)
            {
                blend[kx] = Vector4.MultiplyAddEstimate(row[kx], share, blend[kx]);
            }

            length = Math.Max(length, row.Length);
        }

        // The plane Kx = 0 gets its other half back with the Friedel mates.
        blend[0] *= 0.5f;
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SpreadRow(ReadOnlySpan<Vector4> row, ReadOnlySpan<Share> shares, float upperShare, Span<Vector4> twoRows)
    {
        Span<Vector4> lower = twoRows[..(twoRows.Length / 2)], upper = twoRows[lower.Length..];
        for (int kx = 0; kx < row.Length; kx++)
        {
            (int x, float share) = shares[kx];
            Vector4 right = row[kx] * share, left = row[kx] - right;
            lower[x] += left * (1 - upperShare);
            lower[x + 1] += right * (1 - upperShare);
            upper[x] += left * upperShare;
            upper[x + 1] += right * upperShare;
        }
    }

    /// <summary>The new voxel at or below a position, and the share that goes to the one above.</summary>
    private readonly record struct Share(int Lower, float Upper)
    {
        public static Share Of(double position)
        {
            int lower = (int)Math.Floor(position + 1e-6);
            return new(lower, (float)Math.Max(position - lower, 0));
        }
    }

    private sealed record Scratch(Vector4[] Row, Vector4[] Plane);
}
