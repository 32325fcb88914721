namespace FusionBridge;

/// <summary>
/// Where relative paths start, and the folder that no path may leave. Every path that a user or a user's file names
/// passes through <see cref="Resolve"/> before it is probed or opened.
/// </summary>
/// <param name="WorkingDirectory">The start of relative paths; null for the process's own.</param>
/// <param name="Root">The folder that confines all paths; null for no confinement.</param>
public sealed record FileScope(string? WorkingDirectory = null, string? Root = null)
{
    internal const string UploadPrefix = "upload:";
    private const int MaxLinks = 40;

    /// <summary>The process's working directory, and no confinement.</summary>
    public static FileScope Default { get; } = new();

    /// <summary>Files and folders under the root that count as outside it, such as a server's own state.</summary>
    internal IReadOnlyList<string> Hidden { get; init; } = [];

    /// <summary>
    /// A folder that paths may enter wherever it lies, and that "upload:" at a path's start stands for.
    /// </summary>
    internal string? Upload { get; init; }

    /// <summary>The upload mirrors a client's file system, so "/data/a.mrcs" means "upload:data/a.mrcs".</summary>
    internal bool UploadIsTop { get; init; }

    /// <summary>The absolute form of a path, which need not exist.</summary>
    /// <exception cref="PathOutsideRootException">The path, or a link on its way, leads out of the root.</exception>
    public string Resolve(string path) => TryResolve(path) ?? throw new PathOutsideRootException(path);

    /// <summary>The absolute form of a path, or null if it leads out of the root.</summary>
    public string? TryResolve(string path)
    {
        if (path.Length == 0 || path.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException(null, null, "A path is empty or holds a NUL character.", "Give a file name.");
        }

        string absolute = Absolute(path);

        // After a link, ".." means the target's parent; GetFullPath would only cancel the names.
        string resolved = Root is not null || path.Contains("..", StringComparison.Ordinal)
            ? FollowLinks(absolute)
            : Path.GetFullPath(absolute);
        return Admits(resolved) ? resolved : null;
    }

    /// <summary>Whether a path without links is the folder or lies under it.</summary>
    internal static bool IsWithin(string path, string folder)
    {
        string real = Path.TrimEndingDirectorySeparator(FollowLinks(Path.GetFullPath(folder)));
        string prefix = Path.EndsInDirectorySeparator(real) ? real : real + Path.DirectorySeparatorChar;
        return path == real || path.StartsWith(prefix, StringComparison.Ordinal);
    }

    /// <summary>The path with every link and ".." resolved, as the operating system would walk it.</summary>
    internal static string FollowLinks(string absolute)
    {
        string current = "";
        var pending = new Stack<string>();
        Push(absolute);
        for (int links = 0; pending.TryPop(out string? name);)
        {
            string next = name == ".." ? Path.GetDirectoryName(current) ?? current : Path.Combine(current, name);
            if (name == ".." || new FileInfo(next).LinkTarget is not { } target)
            {
                current = next;
            }
            else if (++links > MaxLinks)
            {
                throw new InputException(absolute, null, "Its symbolic links form a loop.", "Mend the links.");
            }
            else
            {
                Push(target);
            }
        }

        return current;

        void Push(string path)
        {
            string root = Path.GetPathRoot(path) ?? "";
            current = root.Length > 0 ? root : current;
            string[] names = path[root.Length..].Split(['/', Path.DirectorySeparatorChar]);
            foreach (string name in Enumerable.Reverse(names).Where(name => name is not ("" or ".")))
            {
                pending.Push(name);
            }
        }
    }

    private string Absolute(string path)
    {
        if (Upload is not null && path.StartsWith(UploadPrefix, StringComparison.Ordinal))
        {
            return Path.Join(Upload, path.AsSpan(UploadPrefix.Length));
        }

        // A path that was resolved before, or made from one, already starts with the upload's folder.
        return UploadIsTop && Upload is not null && Path.IsPathRooted(path) && !IsWithin(path, Upload)
            ? Path.Join(Upload, path)
            : Path.Combine(Path.GetFullPath(WorkingDirectory ?? "."), path);
    }

    private bool Admits(string real) =>
        Root is null
        || (Upload is not null && IsWithin(real, Upload))
        || (IsWithin(real, Root) && !Hidden.Any(hidden => IsWithin(real, hidden)));
}
