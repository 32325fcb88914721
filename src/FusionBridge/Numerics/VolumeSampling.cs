using System.Numerics;
using System.Runtime.CompilerServices;

namespace FusionBridge.Numerics;

/// <summary>Trilinear resampling in real space. It blurs a little, so it suits masks and smooth fields.</summary>
internal static class VolumeSampling
{
    /// <summary>The density at another voxel size about the same centre; zero where the source ends.</summary>
    /// <param name="step">The new voxel's size in the source's voxels.</param>
    public static Volume Rescaled(Volume source, int size, double step, Workers workers)
    {
        var result = new Volume(size, workers);
        workers.For(size, z => AddRescaledPlane(source, size, step, z, result.Plane(z)));
        return result;
    }

    /// <summary>Adds one plane of what <see cref="Rescaled"/> gives.</summary>
    public static void AddRescaledPlane(Volume source, int size, double step, int z, Span<float> plane) =>
        AddPlane(source, Rotation.Identity, step, 1, size, z, plane);

    /// <summary>The mean of the rotated copies. Rotations that map the grid onto itself blur nothing.</summary>
    public static Volume Averaged(Volume source, IReadOnlyList<Rotation> rotations, Workers workers)
    {
        if (rotations.Count == 1)
        {
            return source;
        }

        var result = new Volume(source.Size, workers);
        workers.For(source.Size, z =>
        {
            foreach (Rotation rotation in rotations)
            {
                AddPlane(source, rotation, 1, 1f / rotations.Count, source.Size, z, result.Plane(z));
            }
        });
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPlane(
        Volume source, Rotation rotation, double step, float factor, int size, int z, Span<float> plane)
    {
        Vector3 along = Single(step * (rotation * new Vector3D(1, 0, 0)));
        for (int y = 0; y < size; y++)
        {
            var offset = new Vector3D(-(size / 2), y - size / 2, z - size / 2);
            Vector3 start = Single(step * (rotation * offset)) + new Vector3(source.Centre);
            Span<float> row = plane.Slice(y * size, size);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] += factor * At(source, start + x * along);
            }
        }

        // Rounding makes the grid's own rotations exact.
        static Vector3 Single(Vector3D v) =>
            new((float)Math.Round(v.X, 9), (float)Math.Round(v.Y, 9), (float)Math.Round(v.Z, 9));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float At(Volume volume, Vector3 point)
    {
        int size = volume.Size;
        if (Vector3.LessThanAny(point, Vector3.Zero) || Vector3.GreaterThanAny(point, new Vector3(size - 1)))
        {
            return 0;
        }

        Vector3 corner = Vector3.Truncate(point), part = point - corner;
        int first = ((int)corner.Z * size + (int)corner.Y) * size + (int)corner.X;
        float[] data = volume.Data;
        if (part == Vector3.Zero)
        {
            return data[first];
        }

        int dx = part.X > 0 ? 1 : 0, dy = part.Y > 0 ? size : 0, dz = part.Z > 0 ? size * size : 0;
        return float.Lerp(Square(data, first, dx, dy, part), Square(data, first + dz, dx, dy, part), part.Z);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static float Square(float[] data, int i, int dx, int dy, Vector3 part) =>
            float.Lerp(
                float.Lerp(data[i], data[i + dx], part.X), float.Lerp(data[i + dy], data[i + dy + dx], part.X), part.Y);
    }
}
