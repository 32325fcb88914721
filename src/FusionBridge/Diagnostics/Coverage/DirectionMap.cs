using FusionBridge.Numerics;

namespace FusionBridge.Diagnostics;

/// <summary>
/// Values over a hemisphere of directions, in Lambert's equal-area projection: z at the centre, the equator on the
/// inscribed circle, x to the right and y up. Outside the circle the projection runs on past the equator.
/// </summary>
internal sealed record DirectionMap(int Size, double[] Values)
{
    /// <summary>The values inside the circle, which stand for equal solid angles.</summary>
    public IEnumerable<double> Hemisphere() => Values.Where((_, pixel) => Direction(Size, pixel).Z >= 0);

    public static DirectionMap Of(int size, Workers workers, Func<Vector3D, double> value)
    {
        double[] values = new double[size * size];
        workers.For(values.Length, pixel => values[pixel] = value(Direction(size, pixel)));
        return new DirectionMap(size, values);
    }

    public static Vector3D Direction(int size, int pixel)
    {
        double u = (2 * (pixel % size) + 1.0) / size - 1, v = 1 - (2 * (pixel / size) + 1.0) / size;
        double z = 1 - u * u - v * v, stretch = Math.Sqrt(1 + z);
        return new Vector3D(u * stretch, v * stretch, z);
    }

    /// <summary>Null for a direction so far below the equator that it leaves the square.</summary>
    public static int? PixelOf(int size, Vector3D direction)
    {
        double stretch = Math.Sqrt(1 + direction.Z) * (1 + 1e-9), u = direction.X / stretch, v = direction.Y / stretch;
        return Math.Abs(u) < 1 && Math.Abs(v) < 1 ? (int)((1 - v) / 2 * size) * size + (int)((1 + u) / 2 * size) : null;
    }
}
