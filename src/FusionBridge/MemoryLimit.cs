using System.Globalization;
using static System.FormattableString;

namespace FusionBridge;

/// <summary>The most memory that this process can use, and what sets that limit.</summary>
/// <param name="Statement">The limit as a clause, such as "this machine has 16.0 GB".</param>
internal sealed record MemoryLimit(long Bytes, string Statement)
{
    private const long Kibibyte = 1024;

    // Within a control group, .NET holds its heap to 75% of the limit. The Fourier sums lie outside the heap.
    private const double UsualHeapShareOfGroup = 0.74, UsualHeapShareOfMachine = 0.99;

    /// <summary>Found once, so that it does not shrink by what running jobs hold.</summary>
    public static MemoryLimit Current => field ??= Find("/", GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <param name="top">The folder with Linux's proc and sys. Where it has none, only the heap's limit counts.</param>
    /// <param name="heapBytes">What .NET says is available.</param>
    internal static MemoryLimit Find(string top, long heapBytes)
    {
        long machine = Kibibyte * Figure(top, "proc/meminfo", "MemTotal:") ?? heapBytes;
        long? group = ControlGroup.MemoryLimitBytes(top) is { } bytes && bytes < machine ? bytes : null;
        double usualHeap = UsualHeapShareOfGroup * group ?? UsualHeapShareOfMachine * machine;
        MemoryLimit?[] limits =
        [
            new(machine, $"this machine has {InWords(machine)}"),
            group is { } allowed
                ? new(allowed, $"the cgroup of this job, service or container allows {AsSet(allowed)}")
                : null,
            heapBytes < usualHeap ? new(heapBytes, $".NET's GCHeapHardLimit allows {AsSet(heapBytes)}") : null,
            OfAddressSpace(top),
        ];
        return limits.OfType<MemoryLimit>().MinBy(limit => limit.Bytes)!;
    }

    public static string InWords(double bytes) => Invariant($"{bytes / 1e9:F1} GB");

    /// <summary>
    /// The runtime reserves half of a limited address space for its heap, and a fifth for its code. A job may need
    /// nearly all of its memory in the heap or nearly all outside it, so the smaller of the two counts.
    /// </summary>
    private static MemoryLimit? OfAddressSpace(string top)
    {
        if (Figure(top, "proc/self/limits", "Max address space") is not { } limit)
        {
            return null;
        }

        long unusedReserves = Kibibyte * (Status("VmSize:") - Status("VmRSS:"));
        long left = Math.Clamp(limit - unusedReserves, 0, limit / 2);
        return new(left, $"\"ulimit -v\" allows {AsSet(limit)}, of which .NET's reserves leave {InWords(left)}");

        long Status(string label) => Figure(top, "proc/self/status", label) ?? 0;
    }

    /// <summary>Limits are set in powers of two, and should be recognised.</summary>
    private static string AsSet(long bytes) => Invariant($"{InWords(bytes)} ({bytes / Math.Pow(2, 30):0.##} GiB)");

    /// <summary>The number after a label; null if there is none, as for "unlimited".</summary>
    private static long? Figure(string top, string file, string label) =>
        ControlGroup.Lines(Path.Join(top, file))
            .FirstOrDefault(line => line.StartsWith(label, StringComparison.Ordinal)) is { } found
        && long.TryParse(found[label.Length..].TrimStart().Split(' ')[0], CultureInfo.InvariantCulture, out long figure)
            ? figure
            : null;
}
