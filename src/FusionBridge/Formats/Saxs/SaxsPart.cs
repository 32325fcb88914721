using FusionBridge.Scattering;

namespace FusionBridge.Formats;

/// <summary>The part of a text file that holds one table, with the heading above that.</summary>
internal sealed record SaxsPart(List<SaxsRow> Rows, SaxsHeading Heading)
{
    private List<SaxsRow> Numeric { get; } = Rows.FindAll(row => row.Values.Length > 0);

    private int Width => Numeric[Numeric.Count / 2].Values.Length;

    /// <summary>
    /// The rows of each measured curve. Fits and p(r) are left out, unless the file has nothing else. A file with one
    /// table stays whole, so that damage at the table's edges is seen.
    /// </summary>
    /// <param name="atEveryRestart">Also ends a table where q starts again with no words between.</param>
    public static List<List<SaxsRow>> Measured(List<SaxsRow> rows, string[] lines, bool atEveryRestart)
    {
        // GNOM prints its search, p(r) and extrapolated points too; only the measured rows have five columns.
        int gnom = rows.FindLastIndex(row => row.Text.Contains("J EXP", StringComparison.Ordinal));
        if (gnom >= 0)
        {
            IEnumerable<SaxsRow> fit = rows.Skip(gnom + 1).TakeWhile(row => row.StartsWithNumber);
            return [[.. fit.SkipWhile(row => row.Values.Length == 2)]];
        }

        List<SaxsPart> tables =
            [.. Split(rows, lines, atEveryRestart).Where(table => table.Numeric.Count >= RawCurve.MinPoints)];
        if (tables.Count <= 1)
        {
            return [rows];
        }

        // Tables without names count as curves only if they are like the longest.
        tables = [.. tables.GroupBy(t => (t.Heading.IsDistribution, t.Heading.IsFit)).MinBy(kind => kind.Key)!];
        SaxsPart main = tables.MaxBy(table => (table.Heading.NamesQ, table.Numeric.Count))!;
        return [.. tables.Where(table => table.Heading.NamesQ || IsLikeMain(table)).Select(table => table.Rows)];

        bool IsLikeMain(SaxsPart table) => table.Width == main.Width && 2 * table.Numeric.Count > main.Numeric.Count;
    }

    private static IEnumerable<SaxsPart> Split(List<SaxsRow> rows, string[] lines, bool atEveryRestart)
    {
        List<SaxsRow> numeric = [];
        int start = 0, headerStart = 0;
        foreach ((int index, SaxsRow row) in rows.Index().Where(row => row.Item.Values.Length > 0))
        {
            if (numeric is [.., var last] && EndsBefore(last, row))
            {
                yield return Section(index);
                (numeric, start, headerStart) = ([], index, last.Line);
            }

            numeric.Add(row);
        }

        if (numeric.Count > 0)
        {
            yield return Section(rows.Count);
        }

        bool EndsBefore(SaxsRow last, SaxsRow next)
        {
            bool hasWords = lines[last.Line..(next.Line - 1)].Any(line => line.Any(char.IsLetter));
            return (hasWords && next.Values.Length != last.Values.Length)
                || ((hasWords || atEveryRestart) && StartsAgain(numeric, next.First));
        }

        SaxsPart Section(int end) =>
            new(rows[start..end], SaxsHeading.Above(lines[headerStart..(numeric[0].Line - 1)]));
    }

    /// <summary>A second detector starts near the first one's end, and another curve near its start.</summary>
    private static bool StartsAgain(List<SaxsRow> rows, double next)
    {
        (double middle, double last) = (rows[rows.Count / 2].First, rows[^1].First);
        return rows.Count >= RawCurve.MinPoints
            && (next - middle) * (last - middle) < 0
            && Enumerable.Range(2, RawCurve.MinPoints / 2)
                .All(back => (rows[^(back - 1)].First - rows[^back].First) * (last - middle) >= 0);
    }
}
