using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Numerics;
using static FusionBridge.Numerics.LaneMath;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// The order in which a batch's tiles are inserted: beam by beam of the grid, and along each beam's Kx in small cells,
/// so that a tile finds most of its voxels in the cache. An entry is twice a tile's index, plus one for its Friedel
/// mate. Tiles across Kx = 0 have both.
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

    // Once sorted, beam b has the entries from _beamStarts[b] to _beamStarts[b + 1].
    private readonly AlignedArray<(int Cell, int Entry)> _byBeam;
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
        _byBeam = AlignedArray<(int, int)>.Uninitialised(_places.Length);
        _beamStarts = new int[_beamsPerSide * _beamsPerSide + 2];
    }

    /// <summary>Finds where a slice's tiles land, whose frequency (u, v) goes to u·x + v·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(int slot, SliceLayout layout, Vector3 x, Vector3 y)
    {
        Span<int> tiles = _places.Span.Slice(2 * slot * _tilesPerSlot, _tilesPerSlot);
        Span<int> mates = _places.Span.Slice((2 * slot + 1) * _tilesPerSlot, _tilesPerSlot);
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
    }

    /// <summary>A counting sort of the first slots' entries by beam.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SortByBeam(int slots)
    {
        Span<int> starts = _beamStarts, places = _places.Span;
        Span<(int, int)> byBeam = _byBeam.Span;
        starts.Clear();
        foreach (int place in places[..(2 * slots * _tilesPerSlot)])
        {
            if (place != Nowhere)
            {
                starts[(place >> _cellBits) + 2]++;
            }
        }

        Accumulate(starts);
        for (int run = 0, cellMask = (1 << _cellBits) - 1; run < 2 * slots; run++)
        {
            int entry = 2 * (run / 2 * _tilesPerSlot) + run % 2;
            foreach (int place in places.Slice(run * _tilesPerSlot, _tilesPerSlot))
            {
                if (place != Nowhere)
                {
                    byBeam[starts[(place >> _cellBits) + 1]++] = (place & cellMask, entry);
                }

                entry += 2;
            }
        }
    }

    /// <summary>
    /// The beams of one of four colours, which are too far apart to share a voxel. The fullest come first, so that
    /// threads end together.
    /// </summary>
    public int[] BeamsOf(int colour) =>
        [.. Enumerable.Range(0, _beamsPerSide * _beamsPerSide)
            .Where(beam => beam / _beamsPerSide % 2 * 2 + beam % 2 == colour && CountIn(beam) > 0)
            .OrderByDescending(CountIn)];

    /// <summary>
    /// A counting sort of one beam's entries by cell. The result lasts until the space is used again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> EntriesOf(int beam, List<int> space)
    {
        ReadOnlySpan<(int Cell, int Entry)> unsorted = _byBeam.Span.Slice(_beamStarts[beam], CountIn(beam));
        CollectionsMarshal.SetCount(space, unsorted.Length + (1 << _cellBits) + 1);
        Span<int> entries = CollectionsMarshal.AsSpan(space)[..unsorted.Length];
        Span<int> starts = CollectionsMarshal.AsSpan(space)[unsorted.Length..];
        starts.Clear();
        foreach ((int cell, _) in unsorted)
        {
            starts[cell + 1]++;
        }

        Accumulate(starts);
        foreach ((int cell, int entry) in unsorted)
        {
            entries[starts[cell]++] = entry;
        }

        return entries;
    }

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
