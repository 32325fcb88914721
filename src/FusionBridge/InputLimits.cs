using System.ComponentModel;

namespace FusionBridge;

/// <summary>The largest inputs that are read. Each lies well above what microscopes and RELION produce.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class InputLimits
{
    public static int Particles => 50_000_000;

    public static int OpticsGroups => 100_000;

    /// <summary>The edge of an image or a map. It is the largest even cube that one array holds.</summary>
    public static int BoxSize => 1290;

    /// <summary>The columns of a table.</summary>
    public static int Columns => 4096;

    /// <summary>The length of a line of text.</summary>
    public static int LineBytes => 16 << 20;

    /// <summary>Refuses, before it is allocated, an array that this process could not hold.</summary>
    internal static void RequireMemory(string? file, double bytes, string remedy)
    {
        MemoryLimit limit = MemoryLimit.Current;
        if (bytes > limit.Bytes)
        {
            throw new LimitExceededException(
                file, $"Reading it needs {MemoryLimit.InWords(bytes)} of memory, but {limit.Statement}.", remedy);
        }
    }
}
