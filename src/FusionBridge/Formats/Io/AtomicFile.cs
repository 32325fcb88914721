using System.ComponentModel;

namespace FusionBridge.Formats;

/// <summary>
/// A file that appears under its name whole or not at all. Disposing of it uncommitted removes it, and the folders that
/// were made for it if they are empty. So of several drafts, dispose of the last one first.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AtomicFile : IDisposable
{
    private readonly string _path;
    private readonly string _draft;

    /// <summary>Innermost first.</summary>
    private readonly List<string> _madeFolders = [];

    /// <summary>Its lock tells other processes that the draft is not abandoned.</summary>
    private FileStream? _stream;

    private AtomicFile(string path)
    {
        _path = Path.GetFullPath(path);
        _draft = Drafts.NewPath(_path);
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
            Drafts.RemoveAbandoned(file._path);
            file.Guard(() => file.Fill(write));
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Deletes a file if it is there, and reports a failure as a write's.</summary>
    internal static void Remove(string path)
    {
        var file = new AtomicFile(path);
        Drafts.RemoveAbandoned(file._path);
        file.Guard(() =>
        {
            if (Path.Exists(Path.GetDirectoryName(file._path)))
            {
                File.Delete(path);
            }
        });
    }

    public void Commit() => Guard(() =>
    {
        _stream?.Dispose();
        File.Move(_draft, _path, overwrite: true);
        _madeFolders.Clear();
    });

    public void Dispose()
    {
        _stream?.Dispose();
        try
        {
            if (File.Exists(_draft))
            {
                File.Delete(_draft);
            }

            foreach (string folder in _madeFolders.Where(Directory.Exists))
            {
                Directory.Delete(folder);
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // A folder that has been put to other use stays. Nothing here may hide the error that ended the run.
        }

        _madeFolders.Clear();
    }

    private void Fill(Action<Stream> write)
    {
        try
        {
            _stream = Create();
        }
        catch (DirectoryNotFoundException)
        {
            // Another run has just taken back a folder that it had made.
            _stream = Create();
        }

        // The buffer is apart from the file, which would try to empty it again when it is closed on a full disk.
        var buffered = new BufferedStream(_stream);
        write(buffered);
        buffered.Flush();
        _stream.Flush(flushToDisk: true);
    }

    private FileStream Create()
    {
        string folder = Path.GetDirectoryName(_path)!;
        for (string? above = folder; above is not null && !Path.Exists(above); above = Path.GetDirectoryName(above))
        {
            _madeFolders.Add(above);
        }

        Directory.CreateDirectory(folder);
        return new FileStream(_draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
    }

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException || Disk.IsFull(e))
        {
            const string Remedy = "Free some disk space, or choose a folder that you may write to.";
            string problem =
                $"Cannot be written: {e.Message.Replace(_draft, _path, StringComparison.Ordinal).TrimEnd('.')}.";
            throw Disk.IsFull(e)
                ? new LimitExceededException(_path, problem, Remedy, e)
                : new InputException(_path, null, problem, Remedy, e);
        }
    }
}
