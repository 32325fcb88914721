using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;
using static FusionBridge.Numerics.LaneMath;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Applies a point group to the sums, once, as RELION does: by adding their rotated, trilinearly resampled copies.
/// Rotations that map the grid onto itself need no resampling and commute with it, so they go first. That leaves one
/// resampling for each further coset: 4 for an icosahedron, not 59.
/// </summary>
internal static class Symmetriser
{
    public static void Apply(PointGroup group, FourierSums sums, Workers workers)
    {
        if (group.Order == 1)
        {
            return;
        }

        if (sums.Core is { } core)
        {
            Apply(group, core, workers);
        }

        using var result = new FourierSums(sums.Grid, sums.Padding);

        // Resampling at Nyquist reads the rim, so the first step has to keep it.
        AddCopies([.. group.GridRotations.Skip(1)], AddExactRow, sums.RadiusWithRim);
        AddCopies([.. group.CosetRotations.Skip(1)], AddResampledRow, sums.Radius);

        void AddCopies(Rotation[] rotations, RowAdder add, int radius)
        {
            if (rotations.Length == 0)
            {
                return;
            }

            workers.For(2 * radius + 1, y =>
            {
                for (int ky = y - radius, kz = -radius; kz <= radius; kz++)
                {
                    Span<Vector3> row = result.Row(ky, kz, radius);
                    sums.Row(ky, kz, radius).CopyTo(row);
                    foreach (Rotation rotation in rotations)
                    {
                        add(row, rotation * new Vector3D(0, ky, kz), rotation * new Vector3D(1, 0, 0), sums.Locator);
                    }
                }
            });
            sums.Swap(result);
        }
    }

    private delegate void RowAdder(Span<Vector3> row, Vector3D start, Vector3D step, VoxelLocator source);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddExactRow(Span<Vector3> row, Vector3D start, Vector3D step, VoxelLocator source)
    {
        (int x, int y, int z) = Rounded(start);
        (int dx, int dy, int dz) = Rounded(step);
        for (int i = 0; i < row.Length; i++, x += dx, y += dy, z += dz)
        {
            row[i] += x < 0 ? FourierSums.Conjugate(source.At(-x, -y, -z)) : source.At(x, y, z);
        }

        static (int, int, int) Rounded(Vector3D v) =>
            ((int)Math.Round(v.X), (int)Math.Round(v.Y), (int)Math.Round(v.Z));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddResampledRow(Span<Vector3> row, Vector3D start, Vector3D step, VoxelLocator source)
    {
        for (int first = 0; first < row.Length; first += Vector<float>.Count)
        {
            Vector<float> i = Vector<float>.Indices + new Vector<float>(first);
            Vector<float> kx = MultiplyAdd(i, (float)step.X, new((float)start.X));
            Vector<float> sign = Vector.CopySign(Vector<float>.One, kx);
            Vector<float> ky = MultiplyAdd(i, (float)step.Y, new((float)start.Y));
            Vector<float> kz = MultiplyAdd(i, (float)step.Z, new((float)start.Z));
            var cells = new Cells(sign * kx, sign * ky, sign * kz, source.Side);
            for (int lane = 0; lane < Math.Min(Vector<float>.Count, row.Length - first); lane++)
            {
                var conjugation = new Vector3(1, VoxelLocator.Lane(sign, lane), 1);
                row[first + lane] += source.Interpolate(cells, lane) * conjugation;
            }
        }
    }
}
