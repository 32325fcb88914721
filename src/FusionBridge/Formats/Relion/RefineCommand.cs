using System.Globalization;
using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>
/// The version and the arguments of relion_refine, which it notes in the two comments that open an optimiser file.
/// </summary>
internal sealed partial record RefineCommand(string Title, string[] Arguments)
{
    /// <summary>The iteration that this run went on from; null for a run from the start.</summary>
    public int? ContinuedFrom =>
        IterationOf(Arguments.SkipWhile(argument => argument != "--continue").ElementAtOrDefault(1));

    /// <summary>Up to RELION 3.1 it is done unless skipped, and from 4 on it is skipped unless asked for.</summary>
    public bool UsesGridding => Arguments.Contains("--dont_skip_gridding")
        || (!Arguments.Contains("--skip_gridding") && !FourOrLater().IsMatch(Title));

    /// <summary>Null if the file does not open with them.</summary>
    public static RefineCommand? Read(string? optimiserPath) =>
        optimiserPath is not null && TextInput.ReadLines(optimiserPath).Take(2).ToArray() is [var title, var line]
        && title.StartsWith("# RELION optimiser", StringComparison.Ordinal)
        && line.Contains(" --", StringComparison.Ordinal)
            ? new(title, line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            : null;

    /// <summary>The 7 of "Refine3D/job012/run_it007_optimiser.star".</summary>
    public static int? IterationOf(string? optimiserName) =>
        OptimiserName().Match(optimiserName ?? "") is { Success: true } name
            ? int.Parse(name.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
            : null;

    [GeneratedRegex(@"version:? *([4-9]|[1-9][0-9])\.")]
    private static partial Regex FourOrLater();

    [GeneratedRegex(@"_it([0-9]{1,6})_optimiser\.star")]
    private static partial Regex OptimiserName();
}
