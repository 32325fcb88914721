using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using static FusionBridge.Microscopy.Backprojection.VoxelLocator;
using static FusionBridge.Numerics.LaneMath;

namespace FusionBridge.Alignment;

/// <summary>A map's transform F and its gradient, tabulated so that an image's slice can be read at any pose.</summary>
internal sealed class Reference
{
    private const int Padding = 2;

    // A voxel is F, ∂F/∂kx, ∂F/∂ky and ∂F/∂kz. A search needs F alone, which stays in the cache by itself.
    private readonly AlignedArray<Vector256<float>> _table;
    private readonly AlignedArray<Vector2> _values;
    private readonly int _reach, _rowStride, _planeStride;

    /// <param name="density">On the grey scale of the plain map.</param>
    public Reference(Volume density, Workers workers)
    {
        int size = density.Size;
        _reach = Padding * (size / 2) + 1;
        _rowStride = _reach + 1;
        _planeStride = (2 * _reach + 1) * _rowStride;
        _table = AlignedArray<Vector256<float>>.Uninitialised((2 * _reach + 1) * _planeStride);
        _values = AlignedArray<Vector2>.Uninitialised(_table.Length);
        workers.InRuns(2 * _reach + 1, plane =>
        {
            _table.Span.Slice(plane * _planeStride, _planeStride).Clear();
            _values.Span.Slice(plane * _planeStride, _planeStride).Clear();
        });

        // ∂F/∂k is −2πi/size times the transform of the density times its coordinate.
        Spectrum value = Transform(_ => 1), x = Transform(r => r.X), y = Transform(r => r.Y), z = Transform(r => r.Z);
        var slope = new Complex(0, -Math.Tau / size);
        int inside = (Padding * size - 1) / 2;
        workers.For(2 * inside + 1, plane =>
        {
            for (int ky = plane - inside, kz = -inside; kz <= inside; kz++)
            {
                for (int kx = 0, at = IndexOf(0, ky, kz); kx * kx + ky * ky + kz * kz <= inside * inside; kx++, at++)
                {
                    _table.Span[at] = Vector256.Create(
                        Pair(value[kx, ky, kz], slope * x[kx, ky, kz]),
                        Pair(slope * y[kx, ky, kz], slope * z[kx, ky, kz]));
                    _values.Span[at] = _table.Span[at].GetLower().AsVector2();
                }
            }
        });

        // Interpolation will weaken the density away from the centre, which is made up for here.
        Spectrum Transform(Func<Vector3, float> factor)
        {
            float[] gain = [.. Enumerable.Range(-density.Centre, size)
                .Select(r => (float)(1 / PlainMap.SpreadingLoss(r, Padding * size)))];
            var weighted = new Volume(size, HugePages.Uninitialised(density.Data.Length));
            workers.InRuns(size, k =>
            {
                for (int j = 0; j < size; j++)
                {
                    for (int i = 0; i < size; i++)
                    {
                        weighted[i, j, k] = density[i, j, k] * gain[i] * gain[j] * gain[k] / (size * size)
                            * factor(new Vector3(i, j, k) - new Vector3(density.Centre));
                    }
                }
            });
            return Spectrum.Of(weighted, Padding * size, workers);
        }

        static Vector128<float> Pair(Complex a, Complex b) =>
            Vector128.Create((float)a.Real, (float)a.Imaginary, (float)b.Real, (float)b.Imaginary);
    }

    /// <summary>The floats that each lane may give. They are transposed in whole tiles.</summary>
    private static int Parts => Math.Max(Vector256<float>.Count, Vector<float>.Count);

    /// <summary>F at each block's pixels, in the slice that two axes span. They must lie below Nyquist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(ReadOnlySpan<RingBlock> blocks, Vector3 x, Vector3 y, Span<ComplexLanes> slice)
    {
        ReadOnlySpan<float> values = MemoryMarshal.Cast<Vector2, float>(_values.Span);
        (nuint row, nuint plane) = ((nuint)(2 * _rowStride), (nuint)(2 * _planeStride));
        Span<float> byLane = stackalloc float[Parts * Vector<float>.Count];
        Span<Vector<float>> parts = stackalloc Vector<float>[Parts];
        for (int i = 0; i < blocks.Length; i++)
        {
            Cells cells = Locate(blocks[i], x, y, out Vector<int> corners, out Vector<float> sign);
            for (int lane = 0; lane < Vector<float>.Count; lane++)
            {
                // A vector holds a voxel and the next along kx.
                ref readonly float corner = ref values.Slice(2 * Lane(corners, lane), (int)(plane + row) + 4)[0];
                var z = Vector128.Create(Lane(cells.Z, lane));
                Vector128<float> near = Between(in corner, 0, row, z), far = Between(in corner, plane, row, z);
                Vector128.Lerp(near, far, Vector128.Create(Lane(cells.Y, lane))).StoreUnsafe(ref byLane[lane * Parts]);
            }

            Transpose(byLane, parts);
            slice[i] = new(Vector.Lerp(parts[0], parts[2], cells.X), sign * Vector.Lerp(parts[1], parts[3], cells.X));
        }
    }

    /// <summary>The same with the gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(ReadOnlySpan<RingBlock> blocks, Vector3 x, Vector3 y, Span<ValueAndGradient> slice)
    {
        ReadOnlySpan<float> table = MemoryMarshal.Cast<Vector256<float>, float>(_table.Span);
        (nuint row, nuint plane) = ((nuint)(8 * _rowStride), (nuint)(8 * _planeStride));
        Span<float> byLane = stackalloc float[Parts * Vector<float>.Count];
        Span<Vector<float>> parts = stackalloc Vector<float>[Parts];
        for (int i = 0; i < blocks.Length; i++)
        {
            Cells cells = Locate(blocks[i], x, y, out Vector<int> corners, out Vector<float> sign);
            for (int lane = 0; lane < Vector<float>.Count; lane++)
            {
                ref readonly float corner = ref table.Slice(8 * Lane(corners, lane), (int)(plane + row) + 16)[0];
                var right = Vector256.Create(Lane(cells.X, lane));
                var z = Vector256.Create(Lane(cells.Z, lane));
                var near = Vector256.Lerp(Between(in corner, 0, right), Between(in corner, row, right), z);
                var far = Vector256.Lerp(Between(in corner, plane, right), Between(in corner, plane + row, right), z);
                Vector256.Lerp(near, far, Vector256.Create(Lane(cells.Y, lane))).StoreUnsafe(ref byLane[lane * Parts]);
            }

            // F(−k) is the conjugate of F(k), and so the gradient there is minus the conjugate.
            Transpose(byLane, parts);
            slice[i] = new(
                new(parts[0], sign * parts[1]),
                new(sign * parts[2], parts[3]),
                new(sign * parts[4], parts[5]),
                new(sign * parts[6], parts[7]));
        }
    }

    /// <summary>Only kx ≥ 0 is stored, so a pixel with a sign of −1 gives way to its Friedel mate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Cells Locate(in RingBlock block, Vector3 x, Vector3 y, out Vector<int> corners, out Vector<float> sign)
    {
        Vector<float> kx = MultiplyAdd(block.Kx, x.X, block.Ky * y.X);
        Vector<float> ky = MultiplyAdd(block.Kx, x.Y, block.Ky * y.Y), kz = MultiplyAdd(block.Kx, x.Z, block.Ky * y.Z);
        sign = Vector.CopySign(Vector<float>.One, kx);
        Vector<float> scale = Padding * sign;
        var cells = new Cells(scale * kx, scale * ky, scale * kz, 2 * _reach + 1);
        corners = cells.Row * _rowStride + cells.Column + new Vector<int>(IndexOf(0, 0, 0));
        return cells;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexOf(int kx, int ky, int kz) => (ky + _reach) * _planeStride + (kz + _reach) * _rowStride + kx;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Between(in float corner, nuint at, nuint step, Vector128<float> share) =>
        Vector128.Lerp(Vector128.LoadUnsafe(in corner, at), Vector128.LoadUnsafe(in corner, at + step), share);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Between(in float corner, nuint at, Vector256<float> share) =>
        Vector256.Lerp(Vector256.LoadUnsafe(in corner, at), Vector256.LoadUnsafe(in corner, at + 8), share);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transpose(Span<float> byLane, Span<Vector<float>> parts)
    {
        for (int first = 0; first < Parts; first += Vector<float>.Count)
        {
            ref float to = ref Unsafe.As<Vector<float>, float>(ref parts[first]);
            Tile.Transpose(ref byLane[first], (nuint)Parts, ref to, (nuint)Vector<float>.Count);
        }
    }
}

/// <summary>F and its derivatives by kx, ky and kz, in the map's Fourier pixels.</summary>
internal readonly record struct ValueAndGradient(ComplexLanes Value, ComplexLanes X, ComplexLanes Y, ComplexLanes Z)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Along(Vector3 direction) => (X * direction.X).Plus(Y, direction.Y).Plus(Z, direction.Z);
}
