using FusionBridge.Contract;
using FusionBridge.Contract.V1;

namespace FusionBridge.Server.Uploads;

/// <summary>Receives uploads within one limit for them all, and holds each until a request takes it.</summary>
internal sealed class UploadStore(string folder, long limitBytes, StateQuota quota, TimeProvider clock) : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromHours(1);

    // Empty files take room too.
    private const long LeastFileBytes = 4096;

    private readonly Dictionary<string, (Upload Upload, ITimer Expiry)> _waiting = [];
    private readonly Lock _gate = new();
    private readonly HashSet<string> _restored = [];
    private long _heldBytes;

    public long HeldBytes => Interlocked.Read(ref _heldBytes);

    /// <summary>Stores the manifest's files from their bytes, and returns the upload's id.</summary>
    public async Task<string> ReceiveAsync(Manifest manifest, IAsyncEnumerable<ReadOnlyMemory<byte>> chunks)
    {
        Upload upload = Reserve(manifest);
        try
        {
            await UploadWriter.WriteAsync(upload, manifest, chunks);
        }
        catch
        {
            upload.Dispose();
            throw;
        }

        Offer(upload);
        return upload.Id;
    }

    /// <summary>Hands over an upload that an earlier server kept for a waiting job, if it is still whole.</summary>
    public Upload Restore(string id, long bytes)
    {
        long[] sizes = Guid.TryParseExact(id, "N", out _) ? StateFolder.FileSizes(Path.Combine(folder, id)) : [-1];
        if (sizes.Sum() != bytes)
        {
            throw new MissingInputException(
                null, null, "The files that were uploaded for this job are gone.", "Start the job again.");
        }

        _restored.Add(id);
        long room = RoomFor(sizes);
        return Hold(id, bytes, room, quota.Count(room));
    }

    /// <summary>Removes what earlier servers left and no job has claimed.</summary>
    public void RemoveUnclaimed()
    {
        foreach (string upload in Directory.Exists(folder) ? Directory.GetDirectories(folder) : [])
        {
            if (!_restored.Contains(Path.GetFileName(upload)))
            {
                StateFolder.Remove(upload);
            }
        }
    }

    /// <summary>Hands an upload over. The caller disposes of it, or offers it again.</summary>
    public Upload Take(string id) => TryTake(id) ?? throw new MissingInputException(
        null, null, $"There is no upload \"{id}\"; it may have been used or have expired.", "Upload the files again.");

    public void Offer(Upload upload)
    {
        lock (_gate)
        {
            ITimer expiry =
                clock.CreateTimer(_ => TryTake(upload.Id)?.Dispose(), null, Patience, Timeout.InfiniteTimeSpan);
            _waiting.Add(upload.Id, (upload, expiry));
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _waiting.Keys.ToList().ForEach(id => Take(id).Dispose());
        }
    }

    /// <summary>A sum of doubles cannot overflow, and is exact for any size that a disk can hold.</summary>
    private static long RoomFor(long[] sizes) =>
        long.CreateSaturating(Math.Max(sizes.Sum(size => (double)Math.Max(size, LeastFileBytes)), LeastFileBytes));

    private Upload? TryTake(string id)
    {
        lock (_gate)
        {
            if (!_waiting.Remove(id, out (Upload Upload, ITimer Expiry) entry))
            {
                return null;
            }

            entry.Expiry.Dispose();
            return entry.Upload;
        }
    }

    private Upload Reserve(Manifest manifest)
    {
        if (manifest.Files.Any(file => file.SizeBytes < 0))
        {
            throw Failures.BadRequest(
                "A file of the manifest has a negative size.", "Give each file's length in bytes.");
        }

        long[] sizes = [.. manifest.Files.Select(file => file.SizeBytes)];
        long room = RoomFor(sizes);
        lock (_gate)
        {
            if (room > limitBytes - HeldBytes)
            {
                throw new LimitExceededException(
                    null,
                    $"This upload has {ServerLimits.InWords(room)}, but the server holds at most "
                    + $"{ServerLimits.InWords(limitBytes)} of uploads and has {ServerLimits.InWords(HeldBytes)} now.",
                    "Put the files under the server's root, try again later, or raise its --max-upload.");
            }

            StateQuota.Share share = quota.Reserve("This upload", room);
            return Hold(Guid.NewGuid().ToString("N"), sizes.Sum(), room, share);
        }
    }

    private Upload Hold(string id, long bytes, long room, StateQuota.Share share)
    {
        Interlocked.Add(ref _heldBytes, room);
        return new Upload(Path.Combine(folder, id), bytes, () =>
        {
            Interlocked.Add(ref _heldBytes, -room);
            share.Dispose();
        });
    }
}
