using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FusionBridge.Numerics;

/// <summary>A matrix of complex numbers whose rows are padded to whole <see cref="ComplexLanes"/>.</summary>
internal sealed class ComplexPlane
{
    private readonly AlignedArray<ComplexLanes> _blocks;

    public ComplexPlane(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        BlocksPerRow = ComplexLanes.BlocksFor(columns);
        _blocks = new AlignedArray<ComplexLanes>(rows * BlocksPerRow);
    }

    public int Rows { get; }

    public int Columns { get; }

    public int BlocksPerRow { get; }

    public Span<ComplexLanes> Blocks => _blocks.Span;

    public Complex this[int row, int column]
    {
        get
        {
            Span<float> floats = MemoryMarshal.Cast<ComplexLanes, float>(Row(row));
            return new(floats[RealIndex(column)], floats[RealIndex(column) + ComplexLanes.Count]);
        }

        set => Set(Row(row), column, (float)value.Real, (float)value.Imaginary);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(Span<ComplexLanes> row, int column, float re, float im)
    {
        Span<float> floats = MemoryMarshal.Cast<ComplexLanes, float>(row);
        floats[RealIndex(column)] = re;
        floats[RealIndex(column) + ComplexLanes.Count] = im;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ComplexLanes> Row(int row) => Blocks.Slice(row * BlocksPerRow, BlocksPerRow);

    /// <summary>Where a column's real part is among a row's floats; its imaginary part is one vector further.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int RealIndex(int column) => column + (column & -ComplexLanes.Count);
}
