using System.Globalization;
using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>A STAR file of relion_refine, as its name describes it: "run_ct7_it012_data.star".</summary>
/// <param name="Continuation">The iteration that the run went on from, where its name has that.</param>
/// <param name="Iteration">Null for a final file.</param>
internal sealed partial record RunFile(string Name, string Root, int? Continuation, int? Iteration, string Kind)
{
    /// <summary>The start that the names of this iteration's files share.</summary>
    public string Stem => Name[..^$"{Kind}.star".Length];

    public static RunFile? Parse(string path) => Pattern().Match(Path.GetFileName(path)) is { Success: true } name
        ? new(
            name.Value,
            name.Groups["root"].Value,
            Number(name.Groups["ct"]),
            Number(name.Groups["it"]),
            name.Groups["kind"].Value)
        : null;

    public static RunFile[] In(string folder) => [.. InputFile.List(folder, "*.star").Select(Parse).OfType<RunFile>()];

    private static int? Number(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : null;

    [GeneratedRegex(@"^(?<root>[^.].*?)(_ct(?<ct>[0-9]{1,6}))?(_it(?<it>[0-9]{1,6}))?"
        + @"(_half[12](?=_model))?_(?<kind>data|optimiser|sampling|model)\.star$")]
    private static partial Regex Pattern();
}
