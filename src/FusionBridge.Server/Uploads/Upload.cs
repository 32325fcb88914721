using System.Collections.Concurrent;
using FusionBridge.Contract;
using FusionBridge.Formats;
using Microsoft.Win32.SafeHandles;

namespace FusionBridge.Server.Uploads;

/// <summary>The files that a client sent for one request. Disposing of it deletes them.</summary>
/// <param name="release">Gives the upload's share of the limits back.</param>
internal sealed class Upload(string folder, long bytes, Action release) : IDisposable
{
    private readonly ConcurrentBag<SafeFileHandle> _opened = [];
    private Action? _release = release;

    public string Id { get; } = Path.GetFileName(folder);

    public string Folder => folder;

    /// <summary>The length of all its files.</summary>
    public long Bytes => bytes;

    /// <summary>Where a file of the manifest is kept.</summary>
    public string PathOf(string name)
    {
        bool plain = name.Split('/').All(part =>
            part is not ("" or "." or "..") && part.IndexOfAny(Path.GetInvalidFileNameChars()) < 0);
        return plain
            ? Path.Combine(folder, name)
            : throw Failures.BadRequest(
                $"\"{name}\" cannot name an uploaded file.", "Use a relative path without \".\" and \"..\".");
    }

    public IBlob OpenBlob(string name)
    {
        if (!File.Exists(PathOf(name)))
        {
            throw new MissingInputException(name, null, "The upload has no such file.", "List it in the manifest.");
        }

        SafeFileHandle handle = InputFile.OpenHandle(PathOf(name));
        _opened.Add(handle);
        return new FileBlob(handle);
    }

    public void Dispose()
    {
        Interlocked.Exchange(ref _release, null)?.Invoke();
        while (_opened.TryTake(out SafeFileHandle? handle))
        {
            handle.Dispose();
        }

        StateFolder.Remove(folder);
    }

    private sealed class FileBlob(SafeFileHandle handle) : IBlob
    {
        public long Length { get; } = RandomAccess.GetLength(handle);

        public void Read(long offset, Span<byte> destination)
        {
            for (int read; !destination.IsEmpty; destination = destination[read..], offset += read)
            {
                if ((read = RandomAccess.Read(handle, destination, offset)) == 0)
                {
                    throw new EndOfStreamException();
                }
            }
        }
    }
}
