using System.Numerics;
using System.Runtime.CompilerServices;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Trilinear access to <see cref="FourierSums"/> without bounds checks. Every point must have Kx ≥ 0 and lie within
/// Nyquist; the stored rim then holds all eight of its corners.
/// </summary>
internal readonly unsafe ref struct VoxelLocator(Vector4* voxels, ref long centralRowStart, int side)
{
    private readonly ref long _centralRowStart = ref centralRowStart;

    public int Side => side;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 At(int kx, int ky, int kz) => voxels[Unsafe.Add(ref _centralRowStart, ky * side + kz) + kx];

    /// <summary>Finds the corners of one lane's cell, and starts to fetch them from memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Plan(in Cells cells, nint lane, Vector4 value, out Deposit deposit)
    {
        ref long row = ref Unsafe.Add(ref _centralRowStart, Lane(cells.Row, lane));
        Vector4* column = voxels + Lane(cells.Column, lane);
        deposit = new Deposit(
            column + row,
            column + Unsafe.Add(ref row, 1),
            column + Unsafe.Add(ref row, side),
            column + Unsafe.Add(ref row, side + 1),
            value,
            new Vector3(Lane(cells.X, lane), Lane(cells.Y, lane), Lane(cells.Z, lane)));
    }

    /// <summary>The value at one lane's point: the adjoint of a <see cref="Deposit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 Interpolate(in Cells cells, nint lane)
    {
        ref long row = ref Unsafe.Add(ref _centralRowStart, Lane(cells.Row, lane));
        Vector4* column = voxels + Lane(cells.Column, lane);
        float x = Lane(cells.X, lane), z = Lane(cells.Z, lane);
        return Vector4.Lerp(
            Vector4.Lerp(Between(column + row, x), Between(column + Unsafe.Add(ref row, 1), x), z),
            Vector4.Lerp(
                Between(column + Unsafe.Add(ref row, side), x), Between(column + Unsafe.Add(ref row, side + 1), x), z),
            Lane(cells.Y, lane));
    }

    /// <summary>One lane, read from memory: cheaper than moving it out of a register.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Lane<T>(in Vector<T> vector, nint lane) =>
        Unsafe.Add(ref Unsafe.As<Vector<T>, T>(ref Unsafe.AsRef(in vector)), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Between(Vector4* pair, float share) => Vector4.Lerp(pair[0], pair[1], share);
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
