using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>The line above a table that names its columns.</summary>
/// <param name="Line">Without its comment mark and any words such as "Columns:".</param>
internal sealed partial record SaxsHeading(string Line)
{
    /// <summary>Units, a count or a remark may stand between the names and the table.</summary>
    private const int MostLinesAbove = 4;

    /// <summary>The names, without units in brackets.</summary>
    public string[] Names { get; } = [.. Split(Bracketed().Replace(Line, "")).Select(name => name.Trim(' ', '"'))];

    /// <summary>The first column's name with its unit, as in "2-Theta Angle (Degrees)".</summary>
    public string FirstName => SecondName().Split(Line)[0].Trim(' ', '"');

    /// <summary>False for a line that merely comes last, such as a sample's name.</summary>
    public bool IsSure { get; private init; } = true;

    public bool NamesQ => Names.Any(IsQ);

    /// <summary>Whether the table is p(r).</summary>
    public bool IsDistribution => !NamesQ && Distribution().IsMatch(Line);

    /// <summary>Whether the table has a model's intensities and no measured ones.</summary>
    public bool IsFit => Names.Length > 1 && !Names.Any(IsIntensity) && IsModel(Names[1]);

    /// <summary>The nearest line that names an axis, or else the last with words.</summary>
    public static SaxsHeading Above(IEnumerable<string> header)
    {
        SaxsHeading[] lines =
        [
            .. header.Where(line => line.Any(char.IsLetter)).TakeLast(MostLinesAbove).Reverse()
                .Select(line => new SaxsHeading(Preamble().Replace(line, ""))),
        ];
        SaxsHeading? naming = lines.Index()
            .FirstOrDefault(line => line.Item.NamesAnAxis(isNearest: line.Index == 0)).Item;
        return naming is null ? new(lines.FirstOrDefault()?.Line ?? "") { IsSure = false } : naming;
    }

    public static bool IsQ(string name) => QName().IsMatch(name);

    public static bool IsIntensity(string name) => IntensityName().IsMatch(name);

    public static bool IsError(string name) => ErrorName().IsMatch(name);

    public static bool IsModel(string name) => ModelName().IsMatch(name);

    public static bool IsLogarithm(string name) => LogarithmName().IsMatch(name);

    private static string[] Split(string line) =>
        line.Trim().Contains('\t', StringComparison.Ordinal) ? line.Trim().Split('\t') : SaxsRow.Cells(line);

    /// <summary>A line such as "Time: 1 s" or "q : in 1/A" states a fact, and names no columns.</summary>
    private bool NamesAnAxis(bool isNearest) => !Statement().IsMatch(Bracketed().Replace(Line, "")) && (NamesQ
        ? isNearest || Names.Any(IsIntensity)
        : SaxsAxisWords.NamesAnotherAxis(Line)
            && (Names.Any(IsIntensity) || IsDistribution || AxisWithUnit().IsMatch(Line)));

    [GeneratedRegex(@"^[\s#%!""]*(remark( [0-9]+)?\s+)?(columns?\s*:\s*)?", RegexOptions.IgnoreCase)]
    private static partial Regex Preamble();

    [GeneratedRegex(@" ?[(\[][^()\[\]]*[)\]]")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"[:=]|\s[-+]?[0-9]+(\.[0-9]*)?(\s|$)")]
    private static partial Regex Statement();

    [GeneratedRegex(@"[\t,;|]| +(?=i(?![a-z])|int|counts|p ?\(|log|ln)", RegexOptions.IgnoreCase)]
    private static partial Regex SecondName();

    [GeneratedRegex(@"th(eta)?(?![a-z])|θ|angle|(?<![a-z])(mm|pixels?)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex AxisWithUnit();

    [GeneratedRegex(@"(?<![a-z])(p ?\(r\)|pr|p_r|pddf)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Distribution();

    [GeneratedRegex(@"^[qs](_?exp|_?[0-9]+(?<!q2)|_extrap|_(nm|a)\^-1)?$", RegexOptions.IgnoreCase)]
    private static partial Regex QName();

    [GeneratedRegex(
        "^(i|iq|int|counts|(exp_)?intensity)[_ ]?(exp|obs|meas(ured)?|data|[0-9]+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex IntensityName();

    [GeneratedRegex("fit|model|calc|extrap|theor|smooth|(^|[_ i])reg", RegexOptions.IgnoreCase)]
    private static partial Regex ModelName();

    [GeneratedRegex("^(log|lg|ln)(10)?_?(i|iq|intensity)?$", RegexOptions.IgnoreCase)]
    private static partial Regex LogarithmName();

    [GeneratedRegex(
        @"^(di|sd|std|idev|(i_?|std\.? ?)?(err|error|errors|sig|sigma|dev)(_?i)?|uncertainty)[_ ]?[0-9]*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex ErrorName();
}
