using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;
using static FusionBridge.Microscopy.Backprojection.VoxelLocator;
using static FusionBridge.Numerics.LaneMath;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// A few hundred slices on their way into the sums. Inserting slice after slice would miss the cache at every sample,
/// so their tiles are sorted by where they land, and the grid is walked once, beam by beam along Kx. Beams of one of
/// four colours are too far apart to share a voxel: threads need no locks, and no sum depends on their number.
/// </summary>
internal sealed class SliceBatch : IDisposable
{
    private const int CellLength = 16, Nowhere = -1;

    private readonly NativeBuffer<SliceSamples> _samples;
    private readonly FourierSums _sums;
    private readonly Lazy<SliceLayout>[] _layouts;
    private readonly Slice[] _slices;
    private readonly int _padding, _maxTiles, _beamWidth, _beamsPerSide, _cellsPerBeam;
    private readonly float _radius;

    // An entry is a tile as it is (even) or its Friedel mate (odd). Tiles across Kx = 0 have both.
    private readonly int[] _cellOfEntry, _entriesByCell, _cellEnds;

    /// <param name="groups">The optics groups that occur.</param>
    public SliceBatch(int capacity, IReadOnlyList<OpticsGroup> optics, int[] groups, FourierSums sums, Workers workers)
    {
        _layouts = SliceLayout.ForEach(optics, sums.Grid);
        var layouts = new SliceLayout[groups.Length];
        workers.For(groups.Length, i => layouts[i] = _layouts[groups[i]].Value);
        _sums = sums;
        _padding = sums.Padding;
        _radius = sums.Radius;
        _maxTiles = layouts.Max(layout => layout.Blocks.Length) / SliceLayout.TileRows;
        _beamWidth = Math.Max(2 * (int)Math.Ceiling(layouts.Max(TileRadius)) + 4, Math.Min(sums.Radius / 8, 32));
        _beamsPerSide = 2 * (sums.Radius / _beamWidth + 1);
        _cellsPerBeam = sums.Radius / CellLength + 1;
        _slices = new Slice[capacity];
        _samples = new((long)capacity * _maxTiles * SliceLayout.TileRows);
        _cellOfEntry = new int[capacity * _maxTiles * 2];
        _entriesByCell = new int[_cellOfEntry.Length];
        _cellEnds = new int[_beamsPerSide * _beamsPerSide * _cellsPerBeam + 1];
    }

    private static float HalfTileX => (ComplexLanes.Count - 1) / 2f;

    private static float HalfTileY => (SliceLayout.TileRows - 1) / 2f;

    public SliceLayout LayoutOf(in Particle particle) => _layouts[particle.OpticsIndex].Value;

    /// <summary>Puts a particle in a slot, or empties the slot if it has no spectrum. Slots fill in parallel.</summary>
    public void Load(int slot, in Particle particle, ComplexPlane? spectrum)
    {
        Span<int> cells = _cellOfEntry.AsSpan(slot * _maxTiles * 2, _maxTiles * 2);
        cells.Fill(Nowhere);
        if (spectrum is null)
        {
            return;
        }

        SliceLayout layout = LayoutOf(particle);
        SliceReader.Weigh(particle, layout, spectrum, Samples(slot * _maxTiles, _maxTiles));
        (Vector3 x, Vector3 y) = layout.Axes(particle.Pose, _padding);
        _slices[slot] = new Slice(layout.Blocks, x, y);
        Locate(_slices[slot], cells);
    }

    /// <summary>Adds the slices in the first <paramref name="count"/> slots to the sums.</summary>
    public void Insert(int count, Workers workers)
    {
        SortEntries(count * _maxTiles * 2);
        int half = _beamsPerSide / 2;
        for (int colour = 0; colour < 4; colour++)
        {
            // The fullest beams go first, so that the threads end together.
            int offset = colour / 2 * _beamsPerSide + colour % 2;
            Range[] beams = [.. Enumerable.Range(0, half * half)
                .Select(i => (offset + i / half * 2 * _beamsPerSide + i % half * 2) * _cellsPerBeam)
                .Select(cell => _cellEnds[cell].._cellEnds[cell + _cellsPerBeam])
                .OrderBy(beam => beam.Start.Value - beam.End.Value)];
            workers.For(beams.Length, i => Insert(_entriesByCell.AsSpan(beams[i]), _sums.Locator));
        }
    }

    public void Dispose() => _samples.Dispose();

    private double TileRadius(SliceLayout layout)
    {
        (double x1, double y1) = layout.ToGrid.Apply(HalfTileX, HalfTileY);
        (double x2, double y2) = layout.ToGrid.Apply(HalfTileX, -HalfTileY);
        return _padding * Math.Max(double.Hypot(x1, y1), double.Hypot(x2, y2));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<SliceSamples> Samples(int firstTile, int tiles) =>
        _samples.Slice((long)firstTile * SliceLayout.TileRows, tiles * SliceLayout.TileRows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate(Slice slice, Span<int> cells)
    {
        float reach = Math.Abs(slice.X.X) * HalfTileX + Math.Abs(slice.Y.X) * HalfTileY + 0.01f;
        for (int tile = 0; tile < slice.Blocks.Length / SliceLayout.TileRows; tile++)
        {
            ref SliceBlock first = ref slice.Blocks[tile * SliceLayout.TileRows];
            Vector3 centre = slice.X * (first.FirstKx + HalfTileX) + slice.Y * (first.Ky + HalfTileY);
            cells[2 * tile] = centre.X > -reach ? Cell(centre) : Nowhere;
            cells[2 * tile + 1] = centre.X < reach ? Cell(-centre) : Nowhere;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Cell(Vector3 centre)
    {
        Vector3 inside = Vector3.ClampNative(centre, new(0, -_radius, -_radius), new(_radius));
        Vector3 cell =
            inside / new Vector3(CellLength, _beamWidth, _beamWidth) + new Vector3(0, 1, 1) * (_beamsPerSide / 2);
        return ((int)cell.Y * _beamsPerSide + (int)cell.Z) * _cellsPerBeam + (int)cell.X;
    }

    /// <summary>A counting sort. Afterwards cell c has the entries from _cellEnds[c] to _cellEnds[c + 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortEntries(int count)
    {
        // Absent entries count as the cell before the first, which keeps both loops free of branches.
        Span<int> ends = _cellEnds;
        ReadOnlySpan<int> cells = _cellOfEntry.AsSpan(0, count);
        ends.Clear();
        foreach (int cell in cells)
        {
            ends[cell + 1]++;
        }

        for (int i = 0, start = 0; i < ends.Length; i++)
        {
            (ends[i], start) = (start, start + ends[i]);
        }

        for (int entry = 0; entry < cells.Length; entry++)
        {
            _entriesByCell[ends[cells[entry] + 1]++] = entry;
        }
    }

    /// <summary>
    /// A pipeline: while one tile is added, the next one's voxels and later ones' samples are on their way.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(ReadOnlySpan<int> entries, VoxelLocator sums)
    {
        int tileSize = SliceLayout.TileRows * ComplexLanes.Count;
        Span<Deposit> buffers = stackalloc Deposit[2 * tileSize];
        scoped Span<Deposit> due = [];
        for (int i = 0; i <= entries.Length; i++)
        {
            if (i + 4 < entries.Length)
            {
                Prefetch.All<SliceSamples>(Samples(entries[i + 4] / 2, 1));
            }

            Span<Deposit> next = buffers.Slice(i % 2 * tileSize, tileSize);
            next = next[..(i < entries.Length ? Plan(entries[i], sums, next) : 0)];
            Deposit.MakeAll(due);
            due = next;
        }
    }

    /// <summary>Lists what a tile adds on the stored side of Kx = 0, and returns the count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Plan(int entry, VoxelLocator sums, Span<Deposit> deposits)
    {
        (int slot, int tile) = Math.DivRem(entry / 2, _maxTiles);
        Slice slice = _slices[slot];

        // A sample on the plane itself belongs to the tile, and not to its mate.
        (float sign, float leastKx) = entry % 2 == 0 ? (1f, 0f) : (-1f, float.Epsilon);
        Vector3 x = sign * slice.X, y = sign * slice.Y;
        ReadOnlySpan<SliceSamples> samples = Samples(entry / 2, 1);
        int count = 0;
        for (int row = 0; row < SliceLayout.TileRows; row++)
        {
            ref SliceBlock block = ref slice.Blocks[tile * SliceLayout.TileRows + row];
            Vector3 start = y * block.Ky;
            Vector<float> k = block.Kx, kx = MultiplyAdd(k, x.X, new(start.X));
            var cells = new Cells(kx, MultiplyAdd(k, x.Y, new(start.Y)), MultiplyAdd(k, x.Z, new(start.Z)), sums.Side);
            ref readonly SliceSamples sample = ref samples[row];
            uint stored = Bits(Vector.GreaterThanOrEqual(kx, new Vector<float>(leastKx)));
            for (uint lanes = block.UsedLanes & stored; lanes != 0; lanes &= lanes - 1)
            {
                nint lane = BitOperations.TrailingZeroCount(lanes);
                var value = new Vector4(
                    Lane(sample.Data.Re, lane), sign * Lane(sample.Data.Im, lane), Lane(sample.Weight, lane), 0);
                sums.Plan(cells, lane, value, out deposits[count++]);
            }
        }

        return count;
    }

    /// <summary>Frequency (kx, ky) of the image lands at kx·X + ky·Y.</summary>
    private readonly record struct Slice(SliceBlock[] Blocks, Vector3 X, Vector3 Y);
}
