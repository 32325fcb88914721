using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>The values of one label in one data block of a CIF file, with the line of the label.</summary>
internal sealed record CifColumn(string Block, string Label, long Line, List<string> Values);

/// <summary>
/// Reads CIF 1.1. Unlike RELION's STAR files, its rows may span lines, and a text may stand between two lines that
/// start with a semicolon.
/// </summary>
internal static partial class CifReader
{
    /// <summary>A curve of the most points that are read, in ten columns.</summary>
    private const int MaxValues = 10_000_000;

    /// <param name="category">The start of the labels to keep, in lower case as all labels are returned.</param>
    public static List<CifColumn> Read(TextInput input, string category)
    {
        List<CifColumn> kept = [], open = [];
        string block = "";
        long values = 0, total = 0;
        bool isLoop = false;
        foreach ((string token, bool isQuoted) in Tokens(input))
        {
            string word = isQuoted || !(token[0] == '_' || char.IsLetter(token[0])) ? "" : token.ToLowerInvariant();
            if (word == "loop_" || word.StartsWith("data_", StringComparison.Ordinal))
            {
                Close();
                (isLoop, block) = (word == "loop_", word == "loop_" ? block : token["data_".Length..]);
            }
            else if (word.StartsWith('_'))
            {
                if (values > 0 || !isLoop)
                {
                    Close();
                }

                open.Add(new(block, word, input.LineNumber, []));
                RequireRoom(open.Count > InputLimits.Columns);
            }
            else if (open.Count > 0 && open[(int)(values++ % open.Count)] is var column && IsKept(column))
            {
                column.Values.Add(token);
                RequireRoom(++total > MaxValues);
            }
        }

        Close();
        return kept;

        bool IsKept(CifColumn column) => column.Label.StartsWith(category, StringComparison.Ordinal);

        void Close()
        {
            if (open.Exists(IsKept) && values % open.Count != 0)
            {
                throw new InputException(
                    input.Name,
                    $"line {open[0].Line}",
                    $"The loop that starts here has {values} values, which do not fill rows of {open.Count}.",
                    "Complete its rows; the file may have been cut short.");
            }

            kept.AddRange(open.Where(column => column.Values.Count > 0));
            (open, values, isLoop) = ([], 0, false);
        }

        void RequireRoom(bool isFull)
        {
            if (isFull)
            {
                throw new LimitExceededException(
                    input.Name,
                    $"It has over {InputLimits.Columns} labels in a loop, or over {MaxValues} values.",
                    "Export the curve as text.");
            }
        }
    }

    private static IEnumerable<(string Text, bool IsQuoted)> Tokens(TextInput input)
    {
        while (input.ReadLine() is { } line)
        {
            if (line.StartsWith(';'))
            {
                // Of a long text only its first line is kept, since no value that is used has more.
                yield return (line[1..].Trim(), true);
                line = input.Lines().FirstOrDefault(next => next.StartsWith(';'))?[1..] ?? "";
            }

            for (Match token = Token().Match(line); token.Success && token.Value[0] != '#'; token = token.NextMatch())
            {
                yield return token.Groups["quoted"] is { Success: true } quoted
                    ? (quoted.Value, true)
                    : (token.Value, false);
            }
        }
    }

    // A quote closes a value only where a blank follows it. One that is never closed runs to the end of its line.
    [GeneratedRegex("""(?<mark>['"])(?<quoted>.*?)(\k<mark>(?=\s|$)|$)|\S+""")]
    private static partial Regex Token();
}
