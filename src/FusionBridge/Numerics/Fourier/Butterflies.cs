using System.Numerics;
using System.Runtime.CompilerServices;

namespace FusionBridge.Numerics.Fourier;

/// <summary>A forward DFT of a few points, each a block of SIMD lanes.</summary>
internal interface IButterfly
{
    static abstract int Radix { get; }

    /// <summary>Transforms x[0], x[step], … into y[0], y[gap], …, each turned by its twiddle factor in w.</summary>
    static abstract void Apply<T, TTwiddle>(ref T x, nint step, ref T y, nint gap, ref Vector2 w)
        where T : struct, ILanes<T>
        where TTwiddle : struct, ITwiddle;
}

/// <summary>Whether a butterfly has twiddle factors. As a type argument that costs nothing at run time.</summary>
internal interface ITwiddle
{
    static abstract T Turn<T>(T value, ref Vector2 factors, int frequency)
        where T : struct, ILanes<T>;
}

internal readonly struct NoTwiddle : ITwiddle
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Turn<T>(T value, ref Vector2 factors, int frequency)
        where T : struct, ILanes<T> => value;
}

internal readonly struct Twiddle : ITwiddle
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Turn<T>(T value, ref Vector2 factors, int frequency)
        where T : struct, ILanes<T> =>
        value.Times(Unsafe.Add(ref factors, frequency).X, Unsafe.Add(ref factors, frequency).Y);
}

internal readonly struct Radix2 : IButterfly
{
    public static int Radix => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T, TTwiddle>(ref T x, nint step, ref T y, nint gap, ref Vector2 w)
        where T : struct, ILanes<T>
        where TTwiddle : struct, ITwiddle
    {
        T a = x, b = Unsafe.Add(ref x, step);
        y = a + b;
        Unsafe.Add(ref y, gap) = TTwiddle.Turn(a - b, ref w, 1);
    }
}

internal readonly struct Radix3 : IButterfly
{
    private const float Sin = 0.8660254037844386f;

    public static int Radix => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T, TTwiddle>(ref T x, nint step, ref T y, nint gap, ref Vector2 w)
        where T : struct, ILanes<T>
        where TTwiddle : struct, ITwiddle
    {
        T a = x, b = Unsafe.Add(ref x, step), c = Unsafe.Add(ref x, 2 * step);
        T sum = b + c, even = a.Plus(sum, -0.5f), odd = (b - c) * Sin;
        y = a + sum;
        Unsafe.Add(ref y, gap) = TTwiddle.Turn(even.MinusI(odd), ref w, 1);
        Unsafe.Add(ref y, 2 * gap) = TTwiddle.Turn(even.PlusI(odd), ref w, 2);
    }
}

internal readonly struct Radix4 : IButterfly
{
    public static int Radix => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T, TTwiddle>(ref T x, nint step, ref T y, nint gap, ref Vector2 w)
        where T : struct, ILanes<T>
        where TTwiddle : struct, ITwiddle
    {
        T a = x, b = Unsafe.Add(ref x, step);
        T c = Unsafe.Add(ref x, 2 * step), d = Unsafe.Add(ref x, 3 * step);
        T evenSum = a + c, evenDifference = a - c, oddSum = b + d, oddDifference = b - d;
        y = evenSum + oddSum;
        Unsafe.Add(ref y, gap) = TTwiddle.Turn(evenDifference.MinusI(oddDifference), ref w, 1);
        Unsafe.Add(ref y, 2 * gap) = TTwiddle.Turn(evenSum - oddSum, ref w, 2);
        Unsafe.Add(ref y, 3 * gap) = TTwiddle.Turn(evenDifference.PlusI(oddDifference), ref w, 3);
    }
}

internal readonly struct Radix5 : IButterfly
{
    private const float Cos1 = 0.30901699437494745f, Cos2 = -0.8090169943749475f;
    private const float Sin1 = 0.9510565162951535f, Sin2 = 0.5877852522924731f;

    public static int Radix => 5;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T, TTwiddle>(ref T x, nint step, ref T y, nint gap, ref Vector2 w)
        where T : struct, ILanes<T>
        where TTwiddle : struct, ITwiddle
    {
        T a = x, b = Unsafe.Add(ref x, step), e = Unsafe.Add(ref x, 4 * step);
        T c = Unsafe.Add(ref x, 2 * step), d = Unsafe.Add(ref x, 3 * step);
        T sum1 = b + e, difference1 = b - e, sum2 = c + d, difference2 = c - d;
        y = a + sum1 + sum2;

        T even = a.Plus(sum1, Cos1).Plus(sum2, Cos2), odd = (difference1 * Sin1).Plus(difference2, Sin2);
        Unsafe.Add(ref y, gap) = TTwiddle.Turn(even.MinusI(odd), ref w, 1);
        Unsafe.Add(ref y, 4 * gap) = TTwiddle.Turn(even.PlusI(odd), ref w, 4);

        even = a.Plus(sum1, Cos2).Plus(sum2, Cos1);
        odd = (difference1 * Sin2).Plus(difference2, -Sin1);
        Unsafe.Add(ref y, 2 * gap) = TTwiddle.Turn(even.MinusI(odd), ref w, 2);
        Unsafe.Add(ref y, 3 * gap) = TTwiddle.Turn(even.PlusI(odd), ref w, 3);
    }
}
