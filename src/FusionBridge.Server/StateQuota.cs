using FusionBridge.Formats;

namespace FusionBridge.Server;

/// <summary>Counts what jobs and uploads hold on disk. It refuses what would not fit, and never makes room.</summary>
internal sealed class StateQuota(string folder, long? limitBytes)
{
    private const string Remedy = "Delete jobs that are no longer needed, or ask whoever runs the server for room.";
    private readonly Lock _gate = new();
    private long _heldBytes;

    public long HeldBytes => Interlocked.Read(ref _heldBytes);

    /// <summary>The folder is a private server's, whose user has chosen no place for it.</summary>
    public bool IsTemporary { get; init; }

    /// <summary>A write to the state folder that failed. That is never the fault of a request.</summary>
    public static LimitExceededException WriteFailure(Exception cause) => Disk.IsFull(cause)
        ? new(null, "The disk with the server's state is full.", Remedy, cause)
        : new(null, $"The server cannot change its state: {cause.Message}", "Tell whoever runs it.", cause);

    /// <param name="what">Starts the sentence of a refusal: "This job".</param>
    public Share Reserve(string what, long bytes)
    {
        long free = FreeBytes();
        string need = $"{what} needs room for {ServerLimits.InWords(bytes)}";
        lock (_gate)
        {
            if (limitBytes is { } limit && bytes > limit - HeldBytes)
            {
                throw new LimitExceededException(
                    null,
                    $"{need}, but the server's --max-state is {ServerLimits.InWords(limit)}, of which "
                    + $"{ServerLimits.InWords(HeldBytes)} are taken.",
                    Remedy);
            }

            return bytes <= free ? Count(bytes) : throw new LimitExceededException(
                null,
                $"{need}, but the disk with the server's state is full, with {ServerLimits.InWords(free)} left.",
                IsTemporary ? "Set TMPDIR to a folder with more room." : Remedy);
        }
    }

    /// <summary>For what an earlier server accepted, which stays even if it is past the limit.</summary>
    public Share Count(long bytes)
    {
        var share = new Share(this);
        share.Resize(bytes);
        return share;
    }

    private long FreeBytes()
    {
        try
        {
            // Some network file systems give no figures. Their writes will tell.
            return new DriveInfo(folder) is { TotalSize: > 0 } disk ? disk.AvailableFreeSpace : long.MaxValue;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return long.MaxValue;
        }
    }

    /// <summary>The room of one job or upload. Disposing of it gives the room back.</summary>
    internal sealed class Share(StateQuota quota) : IDisposable
    {
        private long _bytes;

        public void Resize(long bytes) =>
            Interlocked.Add(ref quota._heldBytes, bytes - Interlocked.Exchange(ref _bytes, bytes));

        public void Dispose() => Resize(0);
    }
}
