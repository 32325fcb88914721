namespace FusionBridge.Numerics;

/// <summary>
/// Keeps a run's peak memory near what it holds. The collector does not count native buffers, and where the machine has
/// room it would let gigabytes of spent maps lie beside them.
/// </summary>
internal static class LargeMemory
{
    /// <summary>By design: less than one map in a box of 512, and far slower to fill than to collect.</summary>
    public const long MostGarbageBytes = 400_000_000;

    /// <summary>Smaller requests come in hot loops, where the system serves them from what was just freed.</summary>
    private const long LeastBytes = 16_000_000;

    private static long _requested;

    /// <summary>Call it before an allocation. Now and then it gives all garbage back to the system.</summary>
    public static void MakeRoom(long bytes)
    {
        if (bytes >= LeastBytes && Interlocked.Add(ref _requested, bytes) > MostGarbageBytes)
        {
            Interlocked.Exchange(ref _requested, bytes);
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
