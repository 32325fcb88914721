using System.Globalization;

namespace FusionBridge;

/// <summary>Reads what Linux's control groups, of version 1 or 2, allow this process.</summary>
internal static class ControlGroup
{
    /// <summary>The least limit of its group and those above: Slurm limits a job, and runs its tasks below.</summary>
    /// <param name="top">The folder with proc and sys.</param>
    public static long? MemoryLimitBytes(string top) => LimitFiles(top)
        .SelectMany(Lines)
        .Min(line => long.TryParse(line, CultureInfo.InvariantCulture, out long bytes) ? bytes : (long?)null);

    /// <summary>The lines of one of the kernel's files; none if it is absent or closed to us.</summary>
    public static string[] Lines(string file)
    {
        try
        {
            return File.Exists(file) ? File.ReadAllLines(file) : [];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private static IEnumerable<string> LimitFiles(string top)
    {
        string[][] groups = [.. Lines(Path.Join(top, "proc/self/cgroup")).Select(line => line.Split(':', 3))];
        foreach (string mount in Lines(Path.Join(top, "proc/self/mountinfo")))
        {
            // A container sees only a branch of the hierarchy at the mount point.
            if (mount.Split(' ') is not [_, _, _, string branch, string mountPoint, .., string type, _, string options]
                || !(type == "cgroup2" || (type == "cgroup" && HasMemory(options)))
                || groups.FirstOrDefault(group => type == "cgroup2" ? group[1].Length == 0 : HasMemory(group[1]))
                    is not [_, _, string path]
                || !path.StartsWith(branch, StringComparison.Ordinal))
            {
                continue;
            }

            string[] names = path[branch.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries);
            for (int depth = 0; depth <= names.Length; depth++)
            {
                yield return Path.Join(
                    [top, mountPoint, .. names[..depth], type == "cgroup2" ? "memory.max" : "memory.limit_in_bytes"]);
            }
        }

        static bool HasMemory(string controllers) => controllers.Split(',').Contains("memory");
    }
}
