using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Formats;

namespace FusionBridge.Server.Uploads;

/// <summary>Cuts one stream of bytes into the files of a manifest.</summary>
internal static class UploadWriter
{
    public static async Task WriteAsync(Upload upload, Manifest manifest, IAsyncEnumerable<ReadOnlyMemory<byte>> chunks)
    {
        // A bad name is refused before any byte is taken.
        string[] paths = [.. manifest.Files.Select(file => upload.PathOf(file.Name))];
        await using IAsyncEnumerator<ReadOnlyMemory<byte>> source = chunks.GetAsyncEnumerator();
        ReadOnlyMemory<byte> pending = default;
        foreach ((Manifest.Types.File file, string path) in manifest.Files.Zip(paths))
        {
            using FileStream stream = Guard(file, () =>
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                return new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
            });
            for (long missing = file.SizeBytes; missing > 0;)
            {
                if (!await RefillAsync())
                {
                    throw Failures.BadRequest(
                        $"The upload ended {missing} bytes before the end of \"{file.Name}\".",
                        "Send each file whole.");
                }

                int count = (int)Math.Min(missing, pending.Length);
                missing -= Guard(file, () =>
                {
                    stream.Write(pending.Span[..count]);
                    return count;
                });
                pending = pending[count..];
            }
        }

        if (await RefillAsync())
        {
            throw Failures.BadRequest(
                "The upload has more bytes than its manifest lists.", "Give each file's true size.");
        }

        async ValueTask<bool> RefillAsync()
        {
            while (pending.IsEmpty && await source.MoveNextAsync())
            {
                pending = source.Current;
            }

            return !pending.IsEmpty;
        }
    }

    // Only the disk's errors are caught: a broken connection throws the same types.
    private static T Guard<T>(Manifest.Types.File file, Func<T> write)
    {
        try
        {
            return write();
        }
        catch (Exception e) when (Disk.IsFull(e) || e is UnauthorizedAccessException)
        {
            throw StateQuota.WriteFailure(e);
        }
        catch (IOException e)
        {
            throw new InputException(
                file.Name, null, $"The server cannot store it: {e.Message}", "Name each file once.", e);
        }
    }
}
