using System.Numerics;
using System.Runtime.CompilerServices;

namespace FusionBridge.Numerics.Fourier;

/// <summary>A forward DFT of a few points, each a <see cref="ComplexLanes"/>.</summary>
internal interface IButterfly
{
    static abstract int Radix { get; }

    /// <summary>Transforms x[0], x[step], … and hands each frequency to <paramref name="output"/>.</summary>
    static abstract void Apply<TOutput>(ref ComplexLanes x, nint step, TOutput output)
        where TOutput : IButterflyOutput, allows ref struct;
}

/// <summary>Where a butterfly's frequencies go. As a type argument it costs nothing at run time.</summary>
internal interface IButterflyOutput
{
    void Put(int frequency, ComplexLanes value);
}

internal readonly ref struct PlainOutput(ref ComplexLanes first, nint step) : IButterflyOutput
{
    private readonly ref ComplexLanes _first = ref first;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(int frequency, ComplexLanes value) => Unsafe.Add(ref _first, frequency * step) = value;
}

internal readonly ref struct TwiddledOutput(ref ComplexLanes first, nint step, ref Vector2 twiddles) : IButterflyOutput
{
    private readonly ref ComplexLanes _first = ref first;
    private readonly ref Vector2 _twiddles = ref twiddles;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(int frequency, ComplexLanes value)
    {
        ref Vector2 w = ref Unsafe.Add(ref _twiddles, frequency);
        Unsafe.Add(ref _first, frequency * step) = frequency == 0
            ? value
            : value * new ComplexLanes(new(w.X), new(w.Y));
    }
}

internal readonly struct Radix2 : IButterfly
{
    public static int Radix => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<TOutput>(ref ComplexLanes x, nint step, TOutput output)
        where TOutput : IButterflyOutput, allows ref struct
    {
        ComplexLanes a = x, b = Unsafe.Add(ref x, step);
        output.Put(0, a + b);
        output.Put(1, a - b);
    }
}

internal readonly struct Radix3 : IButterfly
{
    private const float Sin = 0.8660254037844386f;

    public static int Radix => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<TOutput>(ref ComplexLanes x, nint step, TOutput output)
        where TOutput : IButterflyOutput, allows ref struct
    {
        ComplexLanes a = x, b = Unsafe.Add(ref x, step), c = Unsafe.Add(ref x, 2 * step);
        ComplexLanes sum = b + c, even = a.Plus(sum, -0.5f), odd = (b - c) * Sin;
        output.Put(0, a + sum);
        output.Put(1, even.MinusI(odd));
        output.Put(2, even.PlusI(odd));
    }
}

internal readonly struct Radix4 : IButterfly
{
    public static int Radix => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<TOutput>(ref ComplexLanes x, nint step, TOutput output)
        where TOutput : IButterflyOutput, allows ref struct
    {
        ComplexLanes a = x, b = Unsafe.Add(ref x, step);
        ComplexLanes c = Unsafe.Add(ref x, 2 * step), d = Unsafe.Add(ref x, 3 * step);
        ComplexLanes evenSum = a + c, evenDifference = a - c, oddSum = b + d, oddDifference = b - d;
        output.Put(0, evenSum + oddSum);
        output.Put(1, evenDifference.MinusI(oddDifference));
        output.Put(2, evenSum - oddSum);
        output.Put(3, evenDifference.PlusI(oddDifference));
    }
}

internal readonly struct Radix5 : IButterfly
{
    private const float Cos1 = 0.30901699437494745f, Cos2 = -0.8090169943749475f;
    private const float Sin1 = 0.9510565162951535f, Sin2 = 0.5877852522924731f;

    public static int Radix => 5;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<TOutput>(ref ComplexLanes x, nint step, TOutput output)
        where TOutput : IButterflyOutput, allows ref struct
    {
        ComplexLanes a = x, b = Unsafe.Add(ref x, step), e = Unsafe.Add(ref x, 4 * step);
        ComplexLanes c = Unsafe.Add(ref x, 2 * step), d = Unsafe.Add(ref x, 3 * step);
        ComplexLanes sum1 = b + e, difference1 = b - e, sum2 = c + d, difference2 = c - d;
        output.Put(0, a + sum1 + sum2);

        ComplexLanes even = a.Plus(sum1, Cos1).Plus(sum2, Cos2), odd = (difference1 * Sin1).Plus(difference2, Sin2);
        output.Put(1, even.MinusI(odd));
        output.Put(4, even.PlusI(odd));

        even = a.Plus(sum1, Cos2).Plus(sum2, Cos1);
        odd = (difference1 * Sin2).Plus(difference2, -Sin1);
        output.Put(2, even.MinusI(odd));
        output.Put(3, even.PlusI(odd));
    }
}
