namespace FusionBridge.Server;

/// <summary>
/// The folder of a server's jobs, uploads and token. Only its user may enter it, and only one server.
/// </summary>
internal sealed class StateFolder : IDisposable
{
    private const string LockName = "fusionbridge.lock";
    private readonly FileStream _lock;
    private readonly bool _temporary;

    private StateFolder(string path, bool temporary)
    {
        Path = FileScope.FollowLinks(path);
        _temporary = temporary;
        _lock = new FileStream(this[LockName], FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
    }

    public string Path { get; }

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public static StateFolder Temporary() =>
        new(Directory.CreateTempSubdirectory("fusionbridge-").FullName, temporary: true);

    public static StateFolder Open(string path)
    {
        try
        {
            // The server clears and locks down this folder, which must never happen to one with a user's files.
            DirectoryInfo folder = Directory.CreateDirectory(path);
            if (folder.EnumerateFileSystemInfos().Any() && !File.Exists(System.IO.Path.Combine(path, LockName)))
            {
                throw new InputException(
                    path, null, "This folder holds other files.", "Give --state a new or empty folder.");
            }

            if (!OperatingSystem.IsWindows())
            {
                folder.UnixFileMode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
            }

            return new StateFolder(folder.FullName, temporary: false);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                path,
                null,
                $"The server cannot keep its state here: {e.Message}",
                "Stop any server that uses this folder, or choose another with --state.",
                e);
        }
    }

    /// <summary>Removes a folder with all in it, if it is there.</summary>
    public static void Remove(string folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    public void Dispose()
    {
        _lock.Dispose();
        if (_temporary)
        {
            Remove(Path);
        }
    }
}
