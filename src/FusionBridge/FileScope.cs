namespace FusionBridge;

/// <summary>
/// Where relative paths start, and the folder that no path may leave. Every path that a user or a user's file names
/// passes through <see cref="Resolve"/> before it is probed or opened.
/// </summary>
/// <param name="WorkingDirectory">The start of relative paths; null for the process's own.</param>
/// <param name="Root">The folder that confines all paths; null for no confinement.</param>
public sealed record FileScope(string? WorkingDirectory = null, string? Root = null)
{
    private const int MaxLinks = 40;

    /// <summary>The process's working directory, and no confinement.</summary>
    public static FileScope Default { get; } = new();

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

        string absolute = Path.Combine(Path.GetFullPath(WorkingDirectory ?? "."), path);
        if (Root is null)
        {
            // After a link, ".." means the target's parent; GetFullPath would only cancel the names.
            return path.Contains("..", StringComparison.Ordinal) ? FollowLinks(absolute) : Path.GetFullPath(absolute);
        }

        string real = FollowLinks(absolute);
        string root = Path.TrimEndingDirectorySeparator(FollowLinks(Path.GetFullPath(Root)));
        string prefix = Path.EndsInDirectorySeparator(root) ? root : root + Path.DirectorySeparatorChar;
        return real == root || real.StartsWith(prefix, StringComparison.Ordinal) ? real : null;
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
}
