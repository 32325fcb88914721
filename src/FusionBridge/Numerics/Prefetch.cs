using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace FusionBridge.Numerics;

/// <summary>
/// Hints that native memory will soon be used. .NET has no such hint for Arm, where these do nothing.
/// </summary>
internal static unsafe class Prefetch
{
    private const int CacheLine = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Line(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void All<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        byte* start = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(values));
        for (int offset = 0; offset < values.Length * sizeof(T); offset += CacheLine)
        {
            Line(start + offset);
        }
    }
}
