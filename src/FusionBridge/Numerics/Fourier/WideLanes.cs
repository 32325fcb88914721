using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FusionBridge.Numerics.Fourier;

/// <summary>
/// A <see cref="ComplexLanes"/> of eight in one 512-bit register: the real parts, and then the imaginary ones. A sum
/// takes one instruction in place of two, and every result has the same bits.
/// </summary>
internal readonly struct WideLanes(Vector512<float> parts) : ILanes<WideLanes>
{
    private readonly Vector512<float> _parts = parts;

    public static bool AreFaster => Vector512.IsHardwareAccelerated && ComplexLanes.Count == 8;

    /// <summary>With <see cref="Swapped"/> it multiplies by i.</summary>
    private static Vector512<float> Signs => Vector512.Create(-1f, -1, -1, -1, -1, -1, -1, -1, 1, 1, 1, 1, 1, 1, 1, 1);

    private Vector512<float> Swapped
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.ShuffleNative(_parts, Vector512.Create(8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a._parts + b._parts);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a._parts - b._parts);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator *(WideLanes a, float factor) => new(a._parts * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideLanes Times(float re, float im) => new WideLanes(Swapped * (Signs * im)).Plus(this, re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideLanes PlusI(WideLanes other) => new(Vector512.MultiplyAddEstimate(other.Swapped, Signs, _parts));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideLanes MinusI(WideLanes other) => new(Vector512.MultiplyAddEstimate(other.Swapped, -Signs, _parts));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideLanes Plus(WideLanes other, float factor) =>
        new(Vector512.MultiplyAddEstimate(other._parts, Vector512.Create(factor), _parts));
}
