using FusionBridge.Contract;
using FusionBridge.Contract.V1;

namespace FusionBridge.Server.Uploads;

/// <summary>Receives uploads within one limit for them all, and holds each until a request takes it.</summary>
internal sealed class UploadStore : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromHours(1);

    // Empty files take room too.
    private const long LeastFileBytes = 4096;

    private readonly Dictionary<string, (Upload Upload, ITimer Expiry)> _waiting = [];
    private readonly Lock _gate = new();
    private readonly string _folder;
    private readonly long _limitBytes;
    private readonly TimeProvider _clock;
    private long _heldBytes;

    public UploadStore(string folder, long limitBytes, TimeProvider clock)
    {
        (_folder, _limitBytes, _clock) = (folder, limitBytes, clock);

        // No job outlives its server, so nothing needs what an earlier server left.
        StateFolder.Remove(folder);
    }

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

    /// <summary>Hands an upload over. The caller disposes of it, or offers it again.</summary>
    public Upload Take(string id) => TryTake(id) ?? throw new MissingInputException(
        null, null, $"There is no upload \"{id}\"; it may have been used or have expired.", "Upload the files again.");

    public void Offer(Upload upload)
    {
        lock (_gate)
        {
            ITimer expiry =
                _clock.CreateTimer(_ => TryTake(upload.Id)?.Dispose(), null, Patience, Timeout.InfiniteTimeSpan);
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

        // A sum of doubles cannot overflow, and is exact for any size that a disk can hold.
        double wanted = manifest.Files.Sum(file => (double)Math.Max(file.SizeBytes, LeastFileBytes));
        long bytes = long.CreateSaturating(Math.Max(wanted, LeastFileBytes));
        lock (_gate)
        {
            if (bytes > _limitBytes - HeldBytes)
            {
                throw new LimitExceededException(
                    null,
                    $"This upload has {ServerLimits.InWords(wanted)}, but the server holds at most "
                    + $"{ServerLimits.InWords(_limitBytes)} of uploads and has {ServerLimits.InWords(HeldBytes)} now.",
                    "Put the files under the server's root, try again later, or raise its --max-upload.");
            }

            Interlocked.Add(ref _heldBytes, bytes);
        }

        string folder = Path.Combine(_folder, Guid.NewGuid().ToString("N"));
        return new Upload(folder, () => Interlocked.Add(ref _heldBytes, -bytes));
    }
}
