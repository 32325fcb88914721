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
        long bytes = (long)length * Unsafe.SizeOf<T>() + CacheLine;
        _store = GC.AllocateArray<float>(checked((int)(bytes / sizeof(float) + 1)), pinned: true);
        _start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_store, 0) & (CacheLine - 1)) / sizeof(float);
        Length = length;
    }

    public int Length { get; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<float, T>(ref _store[_start]), Length);
    }
}
