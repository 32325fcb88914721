using System.Runtime.InteropServices;

namespace FusionBridge.Numerics;

/// <summary>
/// Asks Linux to back a large buffer with 2 MB pages. That spares 511 of 512 page faults, and most of the address
/// translations that scattered access to a gigabyte grid costs.
/// </summary>
internal static unsafe partial class HugePages
{
    private const int AdviseHugePages = 14;
    private const nuint HugePage = 2 << 20;

    /// <summary>A pinned array with any content. No page of it is touched yet, so the advice comes in time.</summary>
    public static float[] Uninitialised(int length)
    {
        LargeMemory.MakeRoom((long)length * sizeof(float));
        float[] array = GC.AllocateUninitializedArray<float>(length, pinned: true);
        fixed (float* start = array)
        {
            Request(start, (nuint)length * sizeof(float));
        }

        return array;
    }

    /// <summary>An array of zeros, on huge pages if it is large enough to gain from them.</summary>
    public static float[] Zeros(int length, Workers? workers = null)
    {
        if (length < (int)HugePage / 2)
        {
            return new float[length];
        }

        float[] array = Uninitialised(length);
        int piece = (int)HugePage / sizeof(float);
        (workers ?? new Workers(1)).InRuns(
            (length - 1) / piece + 1, i => Array.Clear(array, i * piece, Math.Min(piece, length - i * piece)));
        return array;
    }

    /// <summary>Has the system provide the pages of a buffer whose content does not matter.</summary>
    public static void Touch<T>(Span<T> buffer)
        where T : unmanaged
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(buffer);
        for (int i = 0; i < bytes.Length; i += Environment.SystemPageSize)
        {
            bytes[i] = 0;
        }
    }

    public static void Request(void* start, nuint bytes)
    {
        nuint first = ((nuint)start + HugePage - 1) & ~(HugePage - 1), end = ((nuint)start + bytes) & ~(HugePage - 1);
        if (OperatingSystem.IsLinux() && first < end)
        {
            // It is only advice: a kernel that declines gives small pages.
            _ = Advise(first, end - first, AdviseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint start, nuint bytes, int advice);
}
