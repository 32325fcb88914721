using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FusionBridge.Numerics;

/// <summary>A zeroed, garbage-collected array that starts on a cache line, so that no vector straddles two.</summary>
internal readonly struct AlignedArray<T>
    where T : unmanaged
{
    private const int CacheLine = 64;
    private readonly float[] _store;
    private readonly int _start;

    public AlignedArray(int length)
    {
        this = Uninitialised(length);
        Span.Clear();
    }

    private AlignedArray(float[] store, int start, int length) => (_store, _start, Length) = (store, start, length);

    public int Length { get; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<float, T>(ref _store[_start]), Length);
    }

    /// <summary>One with any content, for callers that clear its parts on several threads.</summary>
    public static AlignedArray<T> Uninitialised(int length)
    {
        float[] store = HugePages.Uninitialised(
            checked((int)(((long)length * Unsafe.SizeOf<T>() + CacheLine) / sizeof(float) + 1)));
        return new(
            store, (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(store, 0) & (CacheLine - 1)) / sizeof(float), length);
    }

    public AlignedArray<T> Slice(int start, int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)(uint)start + (uint)length, (ulong)Length);
        return new(_store, _start + start * (Unsafe.SizeOf<T>() / sizeof(float)), length);
    }
}
