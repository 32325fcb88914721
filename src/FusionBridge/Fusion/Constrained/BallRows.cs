using System.Numerics;
using System.Runtime.CompilerServices;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// A layout for fields that matter only in a ball about a cube's centre, which takes half of the cube's memory and
/// time. Each row keeps the whole SIMD blocks that meet the ball.
/// </summary>
internal sealed class BallRows
{
    private readonly (int Start, int End, int Origin)[] _rows;
    private readonly int _size;

    /// <param name="size">A multiple of the SIMD width.</param>
    public BallRows(int size, double radius)
    {
        int lanes = Vector<float>.Count, next = size;
        (_size, _rows) = (size, new (int, int, int)[size * size]);
        for (int row = 0; row < _rows.Length; row++)
        {
            (int start, int end) = Chord(size, radius, row % size, row / size);
            (start, end) = start < end ? (start / lanes * lanes, (end + lanes - 1) / lanes * lanes) : (0, 0);
            _rows[row] = (start, end, next - start);
            next += end - start;
        }

        Length = next + size;
    }

    /// <summary>Of a field's array. It has a row to spare at either end.</summary>
    public int Length { get; }

    /// <summary>
    /// A row's stored x, from Start up to End, lie at Origin + x in a field. Any other x of the cube may be read there
    /// too, and gives some other voxel.
    /// </summary>
    public (int Start, int End, int Origin) this[int y, int z]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _rows[z * _size + y];
    }

    /// <summary>The x of a cube's row that lie within a radius of its centre, from Start up to End.</summary>
    public static (int Start, int End) Chord(int size, double radius, int y, int z)
    {
        int centre = size / 2;
        double rest = radius * radius - (y - centre) * (y - centre) - (z - centre) * (z - centre);
        int half = (int)Math.Sqrt(Math.Max(rest, 0));
        return rest < 0 ? (0, 0) : (Math.Max(centre - half, 0), Math.Min(centre + half + 1, size));
    }
}
