using System.Numerics;
using System.Runtime.CompilerServices;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Trilinear access to <see cref="FourierSums"/> without bounds checks. Every point must have Kx ≥ 0 and lie within
/// Nyquist; the stored rim then holds all eight of its corners.
/// </summary>
/// <param name="centralRowStart">In a table that counts floats.</param>
internal readonly unsafe ref struct VoxelLocator(float* floats, ref long centralRowStart, int side)
{
    private const int Floats = FourierSums.FloatsPerVoxel;

    private readonly ref long _centralRowStart = ref centralRowStart;
    private readonly nint _side = side;

    public int Side => (int)_side;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 At(int kx, int ky, int kz) =>
        Vector3.Load(floats + Unsafe.Add(ref _centralRowStart, ky * _side + kz) + Floats * kx);

    /// <summary>For one lane of <see cref="Cells.Row"/> and <see cref="Cells.Column"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Corners CornersOf(nint row, nint column)
    {
        ref long near = ref Unsafe.Add(ref _centralRowStart, row), far = ref Unsafe.Add(ref near, _side);
        float* start = floats + Floats * column;
        return new(start + near, start + Unsafe.Add(ref near, 1), start + far, start + Unsafe.Add(ref far, 1));
    }

    /// <summary>The value at one lane's point: the adjoint of <see cref="SampleSpreader"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Interpolate(in Cells cells, nint lane)
    {
        Corners corners = CornersOf(Lane(cells.Row, lane), Lane(cells.Column, lane));
        float x = Lane(cells.X, lane), z = Lane(cells.Z, lane);
        return Vector4.Lerp(
            Vector4.Lerp(Between(corners.NearLow, x), Between(corners.NearHigh, x), z),
            Vector4.Lerp(Between(corners.FarLow, x), Between(corners.FarHigh, x), z),
            Lane(cells.Y, lane)).AsVector3();
    }

    /// <summary>One lane, read from memory: cheaper than moving it out of a register.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Lane<T>(in Vector<T> vector, nint lane) =>
        Unsafe.Add(ref Unsafe.As<Vector<T>, T>(ref Unsafe.AsRef(in vector)), lane);

    /// <summary>Four floats load faster than three. The last is the next voxel's, and is dropped in the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Between(float* pair, float share) =>
        Vector4.Lerp(Vector4.Load(pair), Vector4.Load(pair + Floats), share);
}

/// <summary>The eight corners of a cell, as four pairs along Kx: near or far in Ky, and low or high in Kz.</summary>
internal readonly unsafe struct Corners(float* nearLow, float* nearHigh, float* farLow, float* farHigh)
{
    public readonly float* NearLow = nearLow, NearHigh = nearHigh, FarLow = farLow, FarHigh = farHigh;
}

/// <summary>The grid cell that holds each lane's point, and how far into it the point lies.</summary>
internal readonly struct Cells
{
    public readonly Vector<int> Column, Row;
    public readonly Vector<float> X, Y, Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cells(Vector<float> kx, Vector<float> ky, Vector<float> kz, int side)
    {
        Vector<float> x = Vector.Floor(kx), y = Vector.Floor(ky), z = Vector.Floor(kz);
        Column = Vector.ConvertToInt32Native(x);
        Row = Vector.ConvertToInt32Native(y) * side + Vector.ConvertToInt32Native(z);
        X = kx - x;
        Y = ky - y;
        Z = kz - z;
    }
}
