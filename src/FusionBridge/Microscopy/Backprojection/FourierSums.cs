using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// The sums D = Σ CTF·F and W = Σ CTF² of images spread over an oversampled Fourier grid, as in RELION. A voxel is
/// (Re D, Im D, W). Only the half ball Kx ≥ 0 is stored, row by row.
/// </summary>
internal sealed unsafe class FourierSums : IDisposable
{
    public const int FloatsPerVoxel = 3;

    /// <summary>Interpolation reaches √3 voxels past a point.</summary>
    private const int Rim = 2;

    /// <summary>
    /// Empty voxels after each row, so that a vector over its last pair touches no other thread's row.
    /// </summary>
    private const int Spare = 1;

    private const int CoreSize = 32, CorePadding = 4;

    private readonly long[] _rowStarts;
    private readonly int _reach, _side;
    private NativeBuffer<float> _floats;

    /// <param name="grid">The map's grid.</param>
    /// <param name="padding">How many voxels span one Fourier pixel of that grid.</param>
    public FourierSums(MapGrid grid, int padding = 2)
    {
        Grid = grid;
        Padding = padding;
        _reach = Radius + Rim;
        _side = 2 * _reach + 1;
        _rowStarts = new long[_side * _side + 1];
        for (int row = 0; row < _side * _side; row++)
        {
            int length = RowLength(_reach, row / _side - _reach, row % _side - _reach);
            _rowStarts[row + 1] = _rowStarts[row] + (length > 0 ? FloatsPerVoxel * (length + Spare) : 0);
        }

        _floats = new NativeBuffer<float>(_rowStarts[^1]);
    }

    public MapGrid Grid { get; }

    /// <summary>
    /// The lowest frequencies again, on a finer grid. Narrow views leave there a slab thinner than a voxel of these
    /// sums, and how F changes across that slab is all that the images tell of the particle's depth.
    /// </summary>
    public FourierSums? Core { get; private init; }

    public int Padding { get; }

    /// <summary>The real-space period that the voxels' spacing stands for, in the map's voxels.</summary>
    public int PaddedSize => Padding * Grid.Size;

    /// <summary>Nyquist, in voxels.</summary>
    public int Radius => Padding * (Grid.Size / 2);

    public int RadiusWithRim => _reach;

    /// <summary>Unchecked access for kernels, valid while these sums are.</summary>
    public VoxelLocator Locator
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_floats.Pointer, ref _rowStarts[_reach * _side + _reach], _side);
    }

    /// <summary>Empty sums that also keep a <see cref="Core"/>.</summary>
    public static FourierSums WithCore(MapGrid grid) =>
        new(grid) { Core = new(grid.Resized(Math.Min(grid.Size, CoreSize)), CorePadding) };

    public static long BytesFor(int size, int padding = 2) =>
        (long)(2 * Math.PI / 3 * Math.Pow(padding * (size / 2) + Rim + 1, 3) * sizeof(Vector3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 Conjugate(Vector3 voxel) => voxel * new Vector3(1, -1, 1);

    /// <summary>The voxels from Kx = 0 up to Nyquist; none if the row misses the ball.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector3> Row(int ky, int kz) => Row(ky, kz, Radius);

    /// <summary>The same up to another radius, which is at most <see cref="RadiusWithRim"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector3> Row(int ky, int kz, int radius) =>
        RowLength(radius, ky, kz) is > 0 and int length ? Voxels(RowIndex(ky, kz), length) : [];

    /// <summary>The sums between voxels, at a point within Nyquist on either side of Kx = 0.</summary>
    public Vector3 Interpolate(Vector3D point)
    {
        (double x, double y, double z) = point.X < 0 ? -point : point;
        Vector3 value = Locator.Interpolate(new Cells(new((float)x), new((float)y), new((float)z), _side), lane: 0);
        return point.X < 0 ? Conjugate(value) : value;
    }

    /// <summary>The storage in pieces of whole planes, as floats; the pieces of equal grids correspond.</summary>
    public Span<float> Piece(int index)
    {
        long start = _rowStarts[index * _side];
        return _floats.Slice(start, (int)(_rowStarts[(index + 1) * _side] - start));
    }

    public int PieceCount => _side;

    public void Add(FourierSums other, Workers workers)
    {
        workers.For(PieceCount, i => TensorPrimitives.Add(Piece(i), other.Piece(i), Piece(i)));
        Core?.Add(other.Core!, workers);
    }

    public void Clear(Workers workers)
    {
        workers.For(PieceCount, i => Piece(i).Clear());
        Core?.Clear(workers);
    }

    /// <summary>Has the system provide the pages of empty sums, which costs less now than on scattered use.</summary>
    public void Touch(Workers workers) => workers.InRuns(PieceCount, i => HugePages.Touch(Piece(i)));

    /// <summary>Makes these the sums of images with the opposite contrast.</summary>
    public void Invert(Workers workers)
    {
        workers.For(PieceCount, i =>
        {
            foreach (ref Vector3 voxel in MemoryMarshal.Cast<float, Vector3>(Piece(i)))
            {
                voxel *= new Vector3(-1, -1, 1);
            }
        });
        Core?.Invert(workers);
    }

    /// <summary>
    /// Each sample was spread once for itself and its Friedel mate. On the plane Kx = 0 both have voxels of their
    /// own, so there each voxel still lacks what its mate received.
    /// </summary>
    public void CompleteFriedelPlane()
    {
        for (int row = 0, mate = _side * _side - 1; row < mate; row++, mate--)
        {
            if (_rowStarts[row + 1] > _rowStarts[row])
            {
                ref Vector3 voxel = ref Voxels(row, 1)[0], other = ref Voxels(mate, 1)[0];
                voxel += Conjugate(other);
                other = Conjugate(voxel);
            }
        }
    }

    /// <summary>Trades contents with sums on the same grid.</summary>
    public void Swap(FourierSums other) => (_floats, other._floats) = (other._floats, _floats);

    public void Dispose()
    {
        _floats.Dispose();
        Core?.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int RowLength(int radius, int ky, int kz) =>
        radius * radius - ky * ky - kz * kz is >= 0 and int rest ? (int)Math.Sqrt(rest) + 1 : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector3> Voxels(int row, int count) =>
        MemoryMarshal.Cast<float, Vector3>(_floats.Slice(_rowStarts[row], FloatsPerVoxel * count));

    private int RowIndex(int ky, int kz) => (ky + _reach) * _side + kz + _reach;
}
