using FusionBridge.Formats;

namespace FusionBridge.Particles;

/// <summary>
/// Finds the files that a STAR file names. RELION writes their paths from the project's folder, which is the working
/// directory if the user is in it, and else one of the STAR file's parents.
/// </summary>
internal sealed class ProjectPaths
{
    private readonly FileScope _scope;
    private readonly string? _imageRoot;
    private readonly string[] _roots;

    /// <param name="namingFile">The absolute path of the file that holds the names; null for a table in memory.</param>
    public ProjectPaths(FileScope scope, string? namingFile, string? imageRoot = null)
    {
        _scope = scope;
        _imageRoot = imageRoot is null ? null : scope.Resolve(imageRoot);
        if (_imageRoot is not null && !Directory.Exists(_imageRoot))
        {
            throw new MissingInputException(imageRoot, null, "There is no such folder.", $"Check {Mention.ImageRoot}.");
        }

        // A STAR file that is a link belongs to the project that its target is in.
        string?[] files = [namingFile, namingFile is null ? null : FileScope.FollowLinks(namingFile)];
        string?[] first = [_imageRoot, scope.TryResolve(".")];
        IEnumerable<string> roots = first.Concat(files.SelectMany(Parents)).OfType<string>();
        _roots = [.. roots.Distinct().Where(root => scope.TryResolve(root) is not null)];
    }

    /// <summary>Every existing file that the name may stand for, the likeliest first.</summary>
    public IEnumerable<string> Find(string name) => Candidates(name).Where(File.Exists);

    /// <summary>One spelling for all names of a file, whether or not it exists.</summary>
    public string Identify(string name) => Find(name).FirstOrDefault() is { } file
        ? FileScope.FollowLinks(file)
        : Candidates(name).FirstOrDefault() ?? name;

    /// <summary>The places where a name is looked for, in order.</summary>
    public IEnumerable<string> Candidates(string name) =>
        InScope(Whole(name).Concat(Shortened(name.Replace('\\', '/'))));

    /// <summary>Why a name led to no file. Whether one exists outside the root is neither asked nor told.</summary>
    public string Absence(string name) => Whole(name).Any(path => _scope.TryResolve(path) is null)
        ? "leads outside the server's root"
        : "was not found";

    /// <summary>Whether a file was found by only the end of its name's path.</summary>
    public bool IsShortened(string name, string found) =>
        _imageRoot is not null && !InScope(Whole(name)).Contains(found);

    private static IEnumerable<string> Parents(string? path)
    {
        while ((path = Path.GetDirectoryName(path)) is not null)
        {
            yield return path;
        }
    }

    private IEnumerable<string> InScope(IEnumerable<string> paths) =>
        paths.Distinct().Select(_scope.TryResolve).OfType<string>().Distinct();

    private IEnumerable<string> Whole(string name) =>
        new[] { name, name.Replace('\\', '/') }.SelectMany(path => _roots.Select(root => Path.Combine(root, path)));

    /// <summary>
    /// Under a root that the user gave, stacks that were moved are found by ever shorter ends of their paths.
    /// </summary>
    private IEnumerable<string> Shortened(string name)
    {
        for (int slash = -1; _imageRoot is not null && (slash = name.IndexOf('/', slash + 1)) >= 0;)
        {
            yield return Path.Join(_imageRoot, name.AsSpan(slash + 1));
        }
    }
}
