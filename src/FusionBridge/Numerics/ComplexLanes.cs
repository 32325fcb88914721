using System.Numerics;
using System.Runtime.CompilerServices;

namespace FusionBridge.Numerics;

/// <summary>
/// One complex number in each SIMD lane: eight with AVX, where it fills a cache line, and four on Arm.
/// </summary>
internal readonly struct ComplexLanes(Vector<float> re, Vector<float> im) : ILanes<ComplexLanes>
{
    public readonly Vector<float> Re = re;
    public readonly Vector<float> Im = im;

    public static int Count => Vector<float>.Count;

    public Vector<float> Power
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector.MultiplyAddEstimate(Re, Re, Im * Im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, Vector<float> factor) => new(a.Re * factor, a.Im * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, float factor) => a * new Vector<float>(factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) => new(
        Vector.MultiplyAddEstimate(a.Re, b.Re, -(a.Im * b.Im)),
        Vector.MultiplyAddEstimate(a.Re, b.Im, a.Im * b.Re));

    /// <summary>How many of these hold <paramref name="values"/> numbers.</summary>
    public static int BlocksFor(int values) => (values + Count - 1) / Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Times(float re, float im) => new ComplexLanes(Im * -im, Re * im).Plus(this, re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes PlusI(ComplexLanes other) => new(Re - other.Im, Im + other.Re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes MinusI(ComplexLanes other) => new(Re + other.Im, Im - other.Re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Plus(ComplexLanes other, float factor)
    {
        var f = new Vector<float>(factor);
        return new(Vector.MultiplyAddEstimate(other.Re, f, Re), Vector.MultiplyAddEstimate(other.Im, f, Im));
    }
}
