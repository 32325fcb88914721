namespace FusionBridge.Server;

/// <summary>The options of <c>fusionbridge serve</c>.</summary>
internal sealed record ServerOptions
{
    /// <summary>The folder that no path may leave.</summary>
    public string Root { get; init; } = ".";

    /// <summary>Where jobs, uploads and the token are kept; null for a hidden folder in the root.</summary>
    public string? StateDirectory { get; init; }

    /// <summary>HOST:PORT; null for a Unix socket.</summary>
    public string? Listen { get; init; }

    public string? SocketPath { get; init; }

    public string? TokenFile { get; init; }

    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    public ServerLimits Limits { get; init; } = new();

    /// <summary>
    /// Serves only the process that started it, with that process's own rights: no root, temporary state, and an end
    /// when standard input closes.
    /// </summary>
    public bool Private { get; init; }
}

internal sealed record ServerLimits
{
    public const long Gibibyte = 1L << 30;

    /// <summary>For all uploads together.</summary>
    public long UploadBytes { get; init; } = 100 * Gibibyte;

    public int BoxSize { get; init; } = 1024;

    public int QueuedJobs { get; init; } = 64;

    public int RunningJobs { get; init; } = 2;

    /// <summary>For all running jobs together. The rest is left to the server itself and the page cache.</summary>
    public long MemoryBytes { get; init; } = UsualMemoryBytes;

    /// <summary>What sets <see cref="MemoryBytes"/>, as a clause.</summary>
    public string MemoryOrigin => MemoryBytes == UsualMemoryBytes
        ? $"{MemoryLimit.Current.Statement}, and jobs get 80% of that"
        : "that is its --max-memory";

    /// <summary>For stored jobs and uploads together; null for all of the disk.</summary>
    public long? StateBytes { get; init; }

    /// <summary>How long a job is kept after its end; null for ever.</summary>
    public double? KeepDays { get; init; }

    /// <summary>Only what the command line would refuse is refused.</summary>
    public static ServerLimits None =>
        new() { UploadBytes = long.MaxValue, BoxSize = int.MaxValue, MemoryBytes = long.MaxValue };

    private static long UsualMemoryBytes => MemoryLimit.Current.Bytes / 5 * 4;

    public static string InWords(double bytes) =>
        bytes >= Gibibyte ? $"{bytes / Gibibyte:0.#} GiB" : $"{bytes / (1 << 20):0.##} MiB";
}
