using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Numerics;
using static FusionBridge.Numerics.LaneMath;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// The order in which a batch's tiles are inserted: beam by beam of the grid, and along each beam's Kx in small cells,
/// so that a tile finds most of its voxels in the cache. An entry is twice a tile's index, plus one for its Friedel
/// mate. Tiles across Kx = 0 have both. Each entry gets a position, and a beam's positions lie together.
/// </summary>
internal sealed class TileOrder
{
    /// <summary>A cell's edge, in voxels. Measured: 8 takes 3% longer, and 16 a tenth.</summary>
    private const int CellEdge = 4;

    /// <summary>By design: what is in use of a beam this wide, with its margin, fills a cache of 1 MB.</summary>
    private const int WidestBeam = 32;

    private const int Nowhere = -1;

    private readonly int _tilesPerSlot, _radius, _beamCells, _beamsPerSide, _cellBits;

    // For each slot, where its tiles land and then where their mates do: the beam, and in the low bits the cell.
    private readonly AlignedArray<int> _places;

    // For each slot and beam, how many entries it has there, and then the position of the next one.
    private readonly int[] _shares;

    // Beam b has the positions from _beamStarts[b] to _beamStarts[b + 1].
    private readonly AlignedArray<(int Cell, int Entry)> _byPosition;
    private readonly int[] _beamStarts;

    /// <param name="tilesPerSlot">A multiple of the SIMD width.</param>
    /// <param name="radius">Nyquist, in voxels.</param>
    /// <param name="tileRadius">How far a sample may lie from its tile's centre, in voxels.</param>
    public TileOrder(int slots, int tilesPerSlot, int radius, double tileRadius)
    {
        (_tilesPerSlot, _radius) = (tilesPerSlot, radius);
        double width = Math.Max(2 * Math.Ceiling(tileRadius) + 4, Math.Min(radius / 8, WidestBeam));
        _beamCells = (int)Math.Ceiling(width / CellEdge);
        _beamsPerSide = 2 * (radius / (_beamCells * CellEdge) + 1);
        _cellBits = BitOperations.Log2((uint)((radius / CellEdge + 1) * _beamCells * _beamCells)) + 1;
        _places = AlignedArray<int>.Uninitialised(2 * slots * tilesPerSlot);
        _byPosition = AlignedArray<(int, int)>.Uninitialised(_places.Length);
        _shares = new int[slots * Beams];
        _beamStarts = new int[Beams + 1];
    }

    private int Beams => _beamsPerSide * _beamsPerSide;

    /// <summary>Finds where a slice's tiles land, whose frequency (u, v) goes to u·x + v·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(int slot, SliceLayout layout, Vector3 x, Vector3 y)
    {
        Span<int> tiles = PlacesOf(slot)[.._tilesPerSlot], mates = PlacesOf(slot)[_tilesPerSlot..];
        var reach = new Vector<float>(Vector2.Dot(Vector2.Abs(new(x.X, y.X)), SliceLayout.HalfTile) + 0.01f);
        var nowhere = new Vector<int>(Nowhere);
        for (int first = 0; first < layout.Tiles.Length; first += Vector<float>.Count)
        {
            (Vector<float> u, Vector<float> v) = layout.TileCentres[first / Vector<float>.Count];
            Vector<float> kx = MultiplyAdd(u, x.X, v * y.X), ky = MultiplyAdd(u, x.Y, v * y.Y);
            Vector<float> kz = MultiplyAdd(u, x.Z, v * y.Z);
            Vector<int> isStored = Vector.GreaterThan(kx, -reach), isMateStored = Vector.LessThan(kx, reach);
            Vector.ConditionalSelect(isStored, PlaceOf(kx, ky, kz), nowhere).CopyTo(tiles[first..]);
            Vector.ConditionalSelect(isMateStored, PlaceOf(-kx, -ky, -kz), nowhere).CopyTo(mates[first..]);
        }

        tiles[layout.Tiles.Length..].Fill(Nowhere);
        mates[layout.Tiles.Length..].Fill(Nowhere);

        Span<int> counts = _shares.AsSpan(slot * Beams, Beams);
        counts.Clear();
        foreach (int place in PlacesOf(slot))
        {
            if (place != Nowhere)
            {
                counts[place >> _cellBits]++;
            }
        }
    }

    /// <summary>Gives each beam a run of positions, and each of the first slots its part of that run.</summary>
    /// <returns>The number of positions.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Allot(int slots)
    {
        int next = 0;
        for (int beam = 0; beam < Beams; beam++)
        {
            for (int slot = 0; slot < slots; slot++)
            {
                ref int share = ref _shares[slot * Beams + beam];
                (share, next) = (next, next + share);
            }

            _beamStarts[beam + 1] = next;
        }

        return next;
    }

    /// <summary>
    /// Gives a slot's tile or its mate a position, unless it has no part on the stored side. Slots may be taken in
    /// parallel.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEnter(int slot, int tile, int isMate, out int position)
    {
        int place = _places.Span[(2 * slot + isMate) * _tilesPerSlot + tile];
        if (place == Nowhere)
        {
            position = Nowhere;
            return false;
        }

        position = _shares[slot * Beams + (place >> _cellBits)]++;
        _byPosition.Span[position] = (place & ((1 << _cellBits) - 1), 2 * (slot * _tilesPerSlot + tile) + isMate);
        return true;
    }

    /// <summary>
    /// The beams of one of four colours, which are too far apart to share a voxel. The fullest come first, so that
    /// threads end together.
    /// </summary>
    public int[] BeamsOf(int colour) =>
        [.. Enumerable.Range(0, Beams)
            .Where(beam => beam / _beamsPerSide % 2 * 2 + beam % 2 == colour && CountIn(beam) > 0)
            .OrderByDescending(CountIn)];

    /// <summary>
    /// One beam's positions, by a counting sort of their cells. The result lasts until the space is used again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> PositionsOf(int beam, List<int> space)
    {
        ReadOnlySpan<(int Cell, int Entry)> unsorted = _byPosition.Span.Slice(_beamStarts[beam], CountIn(beam));
        CollectionsMarshal.SetCount(space, unsorted.Length + (1 << _cellBits) + 1);
        Span<int> positions = CollectionsMarshal.AsSpan(space)[..unsorted.Length];
        Span<int> starts = CollectionsMarshal.AsSpan(space)[unsorted.Length..];
        starts.Clear();
        foreach ((int cell, _) in unsorted)
        {
            starts[cell + 1]++;
        }

        Accumulate(starts);
        for (int i = 0, first = _beamStarts[beam]; i < unsorted.Length; i++)
        {
            positions[starts[unsorted[i].Cell]++] = first + i;
        }

        return positions;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int EntryAt(int position) => _byPosition.Span[position].Entry;

    private Span<int> PlacesOf(int slot) => _places.Span.Slice(2 * slot * _tilesPerSlot, 2 * _tilesPerSlot);

    private int CountIn(int beam) => _beamStarts[beam + 1] - _beamStarts[beam];

    /// <summary>
    /// Of tiles with these centres. One that lies beyond the sums belongs to the nearest place in them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<int> PlaceOf(Vector<float> kx, Vector<float> ky, Vector<float> kz)
    {
        (Vector<int> beamY, Vector<int> cellY) = Across(ky);
        (Vector<int> beamZ, Vector<int> cellZ) = Across(kz);
        Vector<int> cellX = Vector.ConvertToInt32Native(Vector.ClampNative(kx, default, new(_radius)) / CellEdge);
        return (beamY * _beamsPerSide + beamZ) << _cellBits | ((cellX * _beamCells + cellY) * _beamCells + cellZ);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<int> Beam, Vector<int> Cell) Across(Vector<float> k)
    {
        Vector<float> inside = Vector.ClampNative(k, new(-_radius), new(_radius));
        Vector<float> cell = Vector.Floor(inside / CellEdge) + new Vector<float>(_beamsPerSide / 2 * _beamCells);
        Vector<int> beam = Vector.ConvertToInt32Native(cell / _beamCells);
        return (beam, Vector.ConvertToInt32Native(cell) - beam * _beamCells);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(Span<int> counts)
    {
        int total = 0;
        foreach (ref int count in counts)
        {
            count = total += count;
        }
    }
}
