using System.ComponentModel;

namespace FusionBridge.Formats;

/// <summary>A file that appears under its name whole or not at all. Disposing of it uncommitted removes it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AtomicFile : IDisposable
{
    private readonly string _path;
    private readonly string _draft;

    private AtomicFile(string path)
    {
        _path = Path.GetFullPath(path);
        _draft = Path.Combine(Path.GetDirectoryName(_path)!, $".{Path.GetRandomFileName()}.partial");
    }

    /// <summary>Writes a file and gives it its name, replacing any that had it.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        using AtomicFile file = Draft(path, write);
        file.Commit();
    }

    /// <summary>Writes the content to disk under a hidden name beside the final one.</summary>
    public static AtomicFile Draft(string path, Action<Stream> write)
    {
        var file = new AtomicFile(path);
        try
        {
            file.Guard(() =>
            {
                Directory.CreateDirectory(Path.GetDirectoryName(file._path)!);
                using var stream = new FileStream(file._draft, FileMode.CreateNew, FileAccess.Write);
                write(stream);
                stream.Flush(flushToDisk: true);
            });
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Deletes a file if it is there, and reports a failure as a write's.</summary>
    internal static void Remove(string path) => new AtomicFile(path).Guard(() => File.Delete(path));

    public void Commit() => Guard(() => File.Move(_draft, _path, overwrite: true));

    public void Dispose()
    {
        if (File.Exists(_draft))
        {
            File.Delete(_draft);
        }
    }

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception e) when (
            e is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // .NET reports a file-size limit (EFBIG) as an argument out of range.
            string reason = e.Message.Replace(_draft, _path, StringComparison.Ordinal).TrimEnd('.');
            throw new InputException(
                _path,
                null,
                $"Cannot be written: {reason}.",
                "Free some disk space, or choose a folder that you may write to.",
                e);
        }
    }
}
