using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace FusionBridge.Numerics.Fourier;

/// <summary>A square of floats, one vector wide. Transposing it is the FFT's only code for a given processor.</summary>
internal static class Tile
{
    /// <summary>Strides count floats. The caller vouches that both tiles lie inside their buffers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(ref float from, nuint fromStride, ref float to, nuint toStride)
    {
        if (Vector<float>.Count == 8 && Avx.IsSupported)
        {
            TransposeFourColumns(ref from, fromStride, ref to, toStride);
            TransposeFourColumns(
                ref Unsafe.Add(ref from, 4), fromStride, ref Unsafe.Add(ref to, 4 * toStride), toStride);
        }
        else if (Vector<float>.Count == 4 && (AdvSimd.Arm64.IsSupported || Sse.IsSupported))
        {
            TransposeFourByFour(ref from, fromStride, ref to, toStride);
        }
        else
        {
            TransposePlainly(ref from, fromStride, ref to, toStride);
        }
    }

    public static void TransposePlainly(ref float from, nuint fromStride, ref float to, nuint toStride)
    {
        for (nuint row = 0; row < (nuint)Vector<float>.Count; row++)
        {
            for (nuint column = 0; column < (nuint)Vector<float>.Count; column++)
            {
                Unsafe.Add(ref to, column * toStride + row) = Unsafe.Add(ref from, row * fromStride + column);
            }
        }
    }

    /// <summary>AVX interleaves within halves, so rows r and r + 4 travel together as two 4×4 transposes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeFourColumns(ref float from, nuint fromStride, ref float to, nuint toStride)
    {
        Vector256<float> a = Pair(ref from, 0, fromStride), b = Pair(ref from, 1, fromStride);
        Vector256<float> c = Pair(ref from, 2, fromStride), d = Pair(ref from, 3, fromStride);
        Vector256<float> acLow = Avx.UnpackLow(a, c), acHigh = Avx.UnpackHigh(a, c);
        Vector256<float> bdLow = Avx.UnpackLow(b, d), bdHigh = Avx.UnpackHigh(b, d);
        Avx.UnpackLow(acLow, bdLow).StoreUnsafe(ref to);
        Avx.UnpackHigh(acLow, bdLow).StoreUnsafe(ref to, toStride);
        Avx.UnpackLow(acHigh, bdHigh).StoreUnsafe(ref to, 2 * toStride);
        Avx.UnpackHigh(acHigh, bdHigh).StoreUnsafe(ref to, 3 * toStride);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<float> Pair(ref float from, nuint row, nuint stride) =>
            Vector256.Create(
                Vector128.LoadUnsafe(ref from, row * stride), Vector128.LoadUnsafe(ref from, (row + 4) * stride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeFourByFour(ref float from, nuint fromStride, ref float to, nuint toStride)
    {
        Vector128<float> a = Vector128.LoadUnsafe(ref from), b = Vector128.LoadUnsafe(ref from, fromStride);
        Vector128<float> c = Vector128.LoadUnsafe(ref from, 2 * fromStride);
        Vector128<float> d = Vector128.LoadUnsafe(ref from, 3 * fromStride);
        Vector128<float> acLow = Low(a, c), acHigh = High(a, c), bdLow = Low(b, d), bdHigh = High(b, d);
        Low(acLow, bdLow).StoreUnsafe(ref to);
        High(acLow, bdLow).StoreUnsafe(ref to, toStride);
        Low(acHigh, bdHigh).StoreUnsafe(ref to, 2 * toStride);
        High(acHigh, bdHigh).StoreUnsafe(ref to, 3 * toStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Low(Vector128<float> a, Vector128<float> b) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b) : Sse.UnpackLow(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> High(Vector128<float> a, Vector128<float> b) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b) : Sse.UnpackHigh(a, b);
}
