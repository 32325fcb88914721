using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FusionBridge.Numerics;

/// <summary>A matrix of complex numbers whose rows are padded to whole <see cref="ComplexLanes"/>.</summary>
internal sealed class ComplexPlane
{
    private readonly AlignedArray<ComplexLanes> _blocks;

    public ComplexPlane(int rows, int columns)
        : this(rows, columns, new AlignedArray<ComplexLanes>(rows * ComplexLanes.BlocksFor(columns)))
    {
    }

    private ComplexPlane(int rows, int columns, AlignedArray<ComplexLanes> blocks)
    {
        Rows = rows;
        Columns = columns;
        BlocksPerRow = ComplexLanes.BlocksFor(columns);
        _blocks = blocks;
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

    /// <summary>Planes of zeros that share a few large allocations, and so huge pages.</summary>
    public static ComplexPlane[] Stack(int count, int rows, int columns, Workers workers) =>
        Stack(count, rows, columns, workers, plane => plane.Blocks.Clear());

    /// <summary>The same with any content, for callers that write all of it before they read.</summary>
    public static ComplexPlane[] UninitialisedStack(int count, int rows, int columns, Workers workers) =>
        Stack(count, rows, columns, workers, plane => HugePages.Touch(plane.Blocks));

    private static ComplexPlane[] Stack(int count, int rows, int columns, Workers workers, Action<ComplexPlane> prepare)
    {
        const int blocksPerAllocation = 1 << 23;
        int blocks = rows * ComplexLanes.BlocksFor(columns);
        int together = Math.Max(blocksPerAllocation / blocks, 1);
        ComplexPlane[] planes = [.. Enumerable.Range(0, count).Chunk(together).SelectMany(chunk =>
        {
            var store = AlignedArray<ComplexLanes>.Uninitialised(chunk.Length * blocks);
            return chunk.Select((_, i) => new ComplexPlane(rows, columns, store.Slice(i * blocks, blocks)));
        })];
        workers.InRuns(count, i => prepare(planes[i]));
        return planes;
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
