using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Numerics;
using static FusionBridge.Numerics.LaneMath;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Some hundreds of slices on their way into the sums. Inserting slice after slice would miss the cache at every
/// sample, so their tiles are stored in a <see cref="TileOrder"/> that walks the grid once. Threads take beams that
/// share no voxel: they need no locks, and no sum depends on their number.
/// </summary>
internal sealed class SliceBatch : IDisposable
{
    /// <summary>How far ahead samples are fetched from memory: further than its delay, and within the cache.</summary>
    private const int TilesAhead = 8;

    private const int TileRows = SliceLayout.TileRows;

    private readonly FourierSums _sums;
    private readonly Lazy<SliceLayout>[] _layouts;
    private readonly Slice[] _slices;
    private readonly TileOrder _order;
    private readonly PerThread<List<int>> _scratch;
    private readonly Workers _workers;
    private readonly int _maxTiles;
    private NativeBuffer<SliceSamples> _samples = new(0);

    /// <param name="groups">The optics groups that occur.</param>
    public SliceBatch(int capacity, IReadOnlyList<OpticsGroup> optics, int[] groups, FourierSums sums, Workers workers)
    {
        (_sums, _workers, _layouts) = (sums, workers, SliceLayout.ForEach(optics, sums.Grid));
        SliceLayout[] layouts = workers.Map(groups.Length, i => _layouts[groups[i]].Value);
        _maxTiles = layouts.Max(layout => layout.TileCentres.Length) * ComplexLanes.Count;
        _order = new(capacity, _maxTiles, sums.Radius, sums.Padding * layouts.Max(layout => layout.TileRadius()));
        _scratch = new(workers, () => []);
        _slices = new Slice[capacity];
    }

    public SliceLayout LayoutOf(in Particle particle) => _layouts[particle.OpticsIndex].Value;

    /// <summary>Finds where a particle's tiles will land. Slots are taken in parallel.</summary>
    public void Place(int slot, in Particle particle)
    {
        SliceLayout layout = LayoutOf(particle);
        (Vector3 x, Vector3 y) = layout.Axes(particle.Pose, _sums.Padding);
        _slices[slot] = new Slice(layout.Tiles, x, y);
        _order.Place(slot, layout, x, y);
    }

    /// <summary>Makes room for the tiles that are placed in the first slots.</summary>
    public void Allot(int slots)
    {
        long needed = (long)_order.Allot(slots) * TileRows;
        if (_samples.Length < needed)
        {
            // Other views put more or fewer tiles across Kx = 0. Spare pages cost nothing until they are used.
            _samples.Dispose();
            _samples = new(needed + needed / 16);
        }
    }

    /// <summary>Files a placed particle's samples under their beams. Slots are taken in parallel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int slot, ReadOnlySpan<SliceSamples> samples)
    {
        for (int isMate = 0; isMate < 2; isMate++)
        {
            for (int tile = 0; tile < samples.Length / TileRows; tile++)
            {
                if (_order.TryEnter(slot, tile, isMate, out int position))
                {
                    StorePastCache(samples.Slice(tile * TileRows, TileRows), TileAt(position));
                }
            }
        }

        // Such stores have no order of their own.
        Interlocked.MemoryBarrier();
    }

    /// <summary>Adds the slices that were loaded to the sums.</summary>
    public void Insert()
    {
        for (int colour = 0; colour < 4; colour++)
        {
            int[] beams = _order.BeamsOf(colour);
            _workers.InTurn(beams.Length, _scratch, (i, space) => Insert(_order.PositionsOf(beams[i], space)));
        }
    }

    public void Dispose() => _samples.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<SliceSamples> TileAt(int position) => _samples.Slice((long)position * TileRows, TileRows);

    /// <summary>A batch is far larger than the cache, and a usual store would first fetch what it overwrites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void StorePastCache(ReadOnlySpan<SliceSamples> rows, Span<SliceSamples> native)
    {
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<SliceSamples, Vector<float>>(rows);
        var to = (Vector<float>*)Unsafe.AsPointer(ref native[0]);
        for (int i = 0; i < vectors.Length; i++)
        {
            vectors[i].StoreAlignedNonTemporal((float*)(to + i));
        }
    }

    /// <summary>Adds each tile, or its mate, as far as that lies on the stored side of Kx = 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(ReadOnlySpan<int> positions)
    {
        var spreader = new SampleSpreader(_sums, stackalloc byte[SampleSpreader.StackBytes]);
        int side = _sums.Locator.Side;
        for (int i = 0; i < positions.Length; i++)
        {
            Prefetch.All<SliceSamples>(TileAt(positions[Math.Min(i + TilesAhead, positions.Length - 1)]));
            int entry = _order.EntryAt(positions[i]);
            (int slot, int index) = Math.DivRem(entry / 2, _maxTiles);
            ref readonly Slice slice = ref _slices[slot];
            SliceTile tile = slice.Tiles[index];
            ReadOnlySpan<SliceSamples> rows = TileAt(positions[i]);

            // A sample on the plane itself belongs to the tile, and not to its mate: 1 is the bits of the least float.
            int isMate = entry & 1;
            Vector<float> sign = new(1 - 2 * isMate), leastKx = Vector.AsVectorSingle(new Vector<int>(isMate));
            Vector<float> u = sign * (Vector<float>.Indices + new Vector<float>(tile.FirstKx)), v = sign * tile.FirstKy;
            Vector<float> x = u * slice.X.X, y = u * slice.X.Y, z = u * slice.X.Z;
            for (int row = 0; row < rows.Length; row++, v += sign)
            {
                Vector<float> kx = MultiplyAdd(v, slice.Y.X, x);
                spreader.Add(
                    new Cells(kx, MultiplyAdd(v, slice.Y.Y, y), MultiplyAdd(v, slice.Y.Z, z), side),
                    new ComplexLanes(rows[row].Data.Re, sign * rows[row].Data.Im),
                    rows[row].Weight,
                    tile.UsedLanes(row) & Bits(Vector.GreaterThanOrEqual(kx, leastKx)));
            }

            spreader.FlushIfFull();
        }

        spreader.Flush();
    }

    /// <summary>Frequency (kx, ky) of the image lands at kx·X + ky·Y.</summary>
    private readonly record struct Slice(SliceTile[] Tiles, Vector3 X, Vector3 Y);
}
