namespace FusionBridge.Server;

/// <summary>
/// The folder of a server's jobs, uploads and token. Only its user may enter it, and only one server.
/// </summary>
internal sealed class StateFolder : IDisposable
{
    private const string LockName = "fusionbridge.lock";
    private readonly FileStream _lock;

    private StateFolder(string path, bool temporary)
    {
        Path = FileScope.FollowLinks(path);
        IsTemporary = temporary;
        _lock = new FileStream(this[LockName], FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
    }

    public string Path { get; }

    public bool IsTemporary { get; }

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public static StateFolder Temporary() =>
        new(Directory.CreateTempSubdirectory("fusionbridge-").FullName, temporary: true);

    /// <summary>The folder that was given, or else the root's.</summary>
    public static string PathFor(string root, string? given) =>
        System.IO.Path.GetFullPath(given ?? System.IO.Path.Combine(root, ".fusionbridge"));

    public static StateFolder Open(string path)
    {
        Prepare(path);
        try
        {
            return new StateFolder(path, temporary: false);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Unusable(path, "Stop any server that uses this folder, or choose another with --state.", e);
        }
    }

    /// <summary>Makes a folder a state folder, unless it is one. A server may be using it.</summary>
    public static void Prepare(string path)
    {
        try
        {
            // The server clears and locks down this folder, which must never happen to one with a user's files.
            DirectoryInfo folder = Directory.CreateDirectory(path);
            string marker = System.IO.Path.Combine(path, LockName);
            if (!File.Exists(marker))
            {
                // A file system that was made for the purpose is not empty.
                if (folder.EnumerateFileSystemInfos().Any(entry => entry.Name != "lost+found"))
                {
                    throw new InputException(
                        path, null, "This folder holds other files.", "Give --state a new or empty folder.");
                }

                File.WriteAllBytes(marker, []);
            }

            if (!OperatingSystem.IsWindows())
            {
                folder.UnixFileMode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Unusable(path, "Give --state a folder of the server's user, on a disk with room.", e);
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

    /// <summary>The sizes of the files under a folder, which may have been removed by hand.</summary>
    public static long[] FileSizes(string folder)
    {
        try
        {
            var everything = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 };
            return [.. new DirectoryInfo(folder).EnumerateFiles("*", everything).Select(file => file.Length)];
        }
        catch (IOException)
        {
            return [];
        }
    }

    public void Dispose()
    {
        _lock.Dispose();
        if (IsTemporary)
        {
            Remove(Path);
        }
    }

    private static InputException Unusable(string path, string remedy, Exception cause) =>
        new(path, null, $"The server cannot keep its state here: {cause.Message}", remedy, cause);
}
