using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Spreads samples trilinearly over the sums. They arrive in SIMD blocks, row after row of an image, and wait until
/// there are 64. Each then goes to the eight corners of its cell, as four pairs of voxels along Kx.
/// </summary>
internal unsafe ref struct SampleSpreader
{
    private const int Capacity = 64, CacheLine = 64;

    /// <summary>
    /// A batch walks the sums along Kx, so what lies this many floats further on is wanted soon. Measured: anywhere
    /// from 32 to 64 takes a quarter off the time.
    /// </summary>
    private const int Ahead = 40;

    private readonly FourierSums _sums;
    private readonly Waiting* _waiting;
    private ulong _wanted;
    private int _count;

    /// <param name="stack"><see cref="StackBytes"/> from the caller's stack.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SampleSpreader(FourierSums sums, Span<byte> stack)
    {
        _sums = sums;
        _waiting = (Waiting*)(((nint)Unsafe.AsPointer(ref stack[..StackBytes][0]) + CacheLine - 1) & -CacheLine);
    }

    public static int StackBytes => sizeof(Waiting) + CacheLine;

    /// <param name="lanes">Bit i says whether lane i is to be spread.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Cells cells, ComplexLanes data, Vector<float> weight, uint lanes)
    {
        nuint at = (uint)_count;
        cells.Row.StoreUnsafe(ref _waiting->Row[0], at);
        cells.Column.StoreUnsafe(ref _waiting->Column[0], at);
        cells.X.StoreUnsafe(ref _waiting->X[0], at);
        cells.Y.StoreUnsafe(ref _waiting->Y[0], at);
        cells.Z.StoreUnsafe(ref _waiting->Z[0], at);
        data.Re.StoreUnsafe(ref _waiting->Re[0], at);
        data.Im.StoreUnsafe(ref _waiting->Im[0], at);
        weight.StoreUnsafe(ref _waiting->Weight[0], at);
        _wanted |= (ulong)lanes << _count;
        _count += Vector<float>.Count;
    }

    /// <summary>Call it after each block or tile: no more than 64 samples have room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FlushIfFull()
    {
        if (_count == Capacity)
        {
            Flush();
        }
    }

    /// <summary>Spreads what still waits. Call it after the last block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Flush()
    {
        Spread(ref *_waiting, _wanted, Pair.Layout, _sums);
        (_wanted, _count) = (0, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Spread(ref Waiting waiting, ulong wanted, in Pair layout, FourierSums sums)
    {
        (Vector256<float> isRe, Vector256<float> isIm, Vector256<float> left, Vector256<float> slope) = layout;
        VoxelLocator locator = sums.Locator;

        // Neighbours share voxels, and a load that overlaps a recent store has to wait for it. So they take turns, as
        // the dark and the light squares of a chessboard.
        ulong squares = Vector<float>.Count switch
        {
            4 => 0xA5A5_A5A5_A5A5_A5A5,
            8 => 0xAA55_AA55_AA55_AA55,
            _ => 0xAAAA_5555_AAAA_5555,
        };
        for (int turn = 0; turn < 2; turn++, squares = ~squares)
        {
            for (ulong samples = wanted & squares; samples != 0; samples &= samples - 1)
            {
                nuint i = (uint)BitOperations.TrailingZeroCount(samples);
                Vector256<float> value = Broadcast(ref waiting.Weight, i);
                value = Vector256.ConditionalSelect(isRe, Broadcast(ref waiting.Re, i), value);
                value = Vector256.ConditionalSelect(isIm, Broadcast(ref waiting.Im, i), value);
                Vector256<float> pair = value * Vector256.MultiplyAddEstimate(Broadcast(ref waiting.X, i), slope, left);
                Vector256<float> far = pair * Broadcast(ref waiting.Y, i), near = pair - far;
                Vector256<float> high = Broadcast(ref waiting.Z, i), low = Vector256<float>.One - high;

                Corners corners = locator.CornersOf(At(ref waiting.Row, i), At(ref waiting.Column, i));
                Prefetch.Line(corners.NearLow + Ahead);
                Prefetch.Line(corners.FarHigh + Ahead);
                AddTo(corners.NearLow, near, low);
                AddTo(corners.NearHigh, near, high);
                AddTo(corners.FarLow, far, low);
                AddTo(corners.FarHigh, far, high);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T At<T>(ref Samples<T> values, nuint index) => Unsafe.Add(ref values[0], index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Broadcast(ref Samples<float> values, nuint index) =>
        Vector256.Create(At(ref values, index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(float* voxels, Vector256<float> pair, Vector256<float> share) =>
        Vector256.MultiplyAddEstimate(pair, share, Vector256.Load(voxels)).Store(voxels);

    /// <summary>
    /// A vector holds two voxels, (Re, Im, W, Re, Im, W), and two floats of the next, to which it adds nothing. At a
    /// distance x from the left voxel, each lane's share is Left + x·Slope.
    /// </summary>
    private readonly record struct Pair(
        Vector256<float> IsRe, Vector256<float> IsIm, Vector256<float> Left, Vector256<float> Slope)
    {
        public static readonly Pair Layout = new(
            Vector256.Create(-1, 0, 0, -1, 0, 0, 0, 0).AsSingle(),
            Vector256.Create(0, -1, 0, 0, -1, 0, 0, 0).AsSingle(),
            Vector256.Create(1f, 1, 1, 0, 0, 0, 0, 0),
            Vector256.Create(-1f, -1, -1, 1, 1, 1, 0, 0));
    }

    private struct Waiting
    {
        public Samples<int> Row, Column;
        public Samples<float> X, Y, Z, Re, Im, Weight;
    }

    [InlineArray(Capacity)]
    private struct Samples<T>
    {
        private T _first;
    }
}
