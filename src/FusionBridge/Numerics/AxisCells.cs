using System.Runtime.CompilerServices;

namespace FusionBridge.Numerics;

/// <summary>Divides directions among cells on three faces of a cube. Opposite directions share a cell.</summary>
/// <param name="Side">The cells along a face's edge.</param>
internal readonly record struct AxisCells(int Side)
{
    public int Count => 3 * Side * Side;

    /// <summary>The vector may have any length but zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(float x, float y, float z)
    {
        (float ax, float ay, float az) = (Math.Abs(x), Math.Abs(y), Math.Abs(z));
        (int face, float major, float u, float v) =
            ax >= ay && ax >= az ? (0, x, y, z) : ay >= az ? (1, y, z, x) : (2, z, x, y);
        float middle = 0.5f * Side, scale = 0.9999f * middle / major;
        return (face * Side + (int)(middle + scale * v)) * Side + (int)(middle + scale * u);
    }

    public Vector3D Centre(int index)
    {
        double u = (2 * (index % Side) + 1.0) / Side - 1, v = (2 * (index / Side % Side) + 1.0) / Side - 1;
        return ((index / Side / Side) switch { 0 => new(1, u, v), 1 => new(v, 1, u), _ => new Vector3D(u, v, 1) })
            .Normalized();
    }
}
