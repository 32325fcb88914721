using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FusionBridge.Numerics;

/// <summary>Functions of a vector of floats. Angles are in turns, which reduce to one period without error.</summary>
internal static class LaneMath
{
    /// <summary>sin(2π·turns), to 3e-7.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Sin(Vector<float> turns)
    {
        Vector<float> reduced = turns - Vector.Round(turns), size = Vector.Abs(reduced);
        return SinOfQuarter(Vector.CopySign(Vector.MinNative(size, new Vector<float>(0.5f) - size), reduced));
    }

    /// <summary>exp(2πi·turns).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes Phasor(Vector<float> turns) =>
        new(SinOfQuarter(new Vector<float>(0.25f) - Vector.Abs(turns - Vector.Round(turns))), Sin(turns));

    /// <summary>a·b + c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> MultiplyAdd(Vector<float> a, float b, Vector<float> c) =>
        Vector.MultiplyAddEstimate(a, new Vector<float>(b), c);

    /// <summary>A table's values at across + kx², for consecutive kx; zeros past its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<float> BySquare(ReadOnlySpan<float> table, int across, int firstKx)
    {
        Span<float> lanes = stackalloc float[Vector<float>.Count];
        for (int lane = 0, kx = firstKx; lane < lanes.Length && across + kx * kx < table.Length; lane++, kx++)
        {
            lanes[lane] = table[across + kx * kx];
        }

        return new Vector<float>(lanes);
    }

    /// <summary>Bit i is set where lane i of a comparison is true.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Bits(Vector<int> comparison) => Vector<int>.Count switch
    {
        4 => comparison.AsVector128().ExtractMostSignificantBits(),
        8 => comparison.AsVector256().ExtractMostSignificantBits(),
        _ => (uint)comparison.AsVector512().ExtractMostSignificantBits(),
    };

    /// <summary>Taylor's series to the 11th power, for at most a quarter turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> SinOfQuarter(Vector<float> turns)
    {
        Vector<float> x = turns * MathF.Tau, square = x * x;
        Vector<float> sum = MultiplyAdd(square, -1f / 39916800, new(1f / 362880));
        sum = Vector.MultiplyAddEstimate(sum, square, new(-1f / 5040));
        sum = Vector.MultiplyAddEstimate(sum, square, new(1f / 120));
        sum = Vector.MultiplyAddEstimate(sum, square, new(-1f / 6));
        return Vector.MultiplyAddEstimate(sum * square, x, x);
    }
}
