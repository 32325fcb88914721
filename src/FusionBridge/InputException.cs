namespace FusionBridge;

/// <summary>Something that the user can mend: a bad file, a wrong option, a full disk.</summary>
public class InputException : Exception
{
    /// <param name="file">The file at fault, or null when an option or an array is.</param>
    /// <param name="place">Where in it, such as "line 12" or "byte 1024", or null for the whole.</param>
    /// <param name="problem">A sentence with what was expected and what was found.</param>
    /// <param name="remedy">A sentence that says what to do.</param>
    /// <param name="cause">The exception behind this one.</param>
    public InputException(string? file, string? place, string problem, string remedy, Exception? cause = null)
        : base(Compose(file, place, problem, remedy), cause)
    {
        File = file;
        Place = place;
        Problem = problem;
        Remedy = remedy;
    }

    public string? File { get; }

    public string? Place { get; }

    public string Problem { get; }

    public string Remedy { get; }

    private static string Compose(string? file, string? place, string problem, string remedy)
    {
        string where = string.Join(", ", new[] { file, place }.OfType<string>());
        return where.Length == 0 ? $"{problem} {remedy}" : $"{where}: {problem} {remedy}";
    }
}

/// <summary>An input file or folder is not there.</summary>
public sealed class MissingInputException(string? file, string? place, string problem, string remedy)
    : InputException(file, place, problem, remedy);

/// <summary>An output is already there, and overwriting was not asked for.</summary>
public sealed class OutputExistsException(string file)
    : InputException(file, null, "This result already exists.", $"Write it elsewhere, or add {Mention.Overwrite.On}.");

/// <summary>The work exceeds a stated limit, the machine's memory or its disk.</summary>
public sealed class LimitExceededException(string? file, string problem, string remedy, Exception? cause = null)
    : InputException(file, null, problem, remedy, cause);

/// <summary>A path leads out of the folder that a <see cref="FileScope"/> is confined to.</summary>
public sealed class PathOutsideRootException(string file)
    : InputException(
        file, null, "This path leads outside the server's root.", "Use a path under it, or upload the file.");
