using FusionBridge.Scattering;

namespace FusionBridge.Formats;

/// <summary>Curves as text: .dat and CSV files, GNOM's .out, RAW's .ift, and the fits of CRYSOL and FoXS.</summary>
internal static class SaxsText
{
    private const int MaxLines = 2 * RawCurve.MaxPoints;

    /// <param name="isChoosing">Whether the user picks a curve, so that parts without headings are not merged.</param>
    public static List<CurveTable> Read(IEnumerable<string> text, string file, bool isChoosing)
    {
        string[] lines = [.. text.Take(MaxLines + 1)];
        if (lines.Length > MaxLines)
        {
            throw new LimitExceededException(
                file, $"It has over {MaxLines} lines.", "Check that this is a SAXS curve.");
        }

        List<SaxsRow> rows = SaxsRow.ParseAll(lines);
        List<List<SaxsRow>> parts = SaxsPart.Measured(rows, lines, atEveryRestart: false);
        parts = isChoosing && parts.Count == 1 ? SaxsPart.Measured(rows, lines, atEveryRestart: true) : parts;
        SaxsFile.RequireFew(parts.Count, file);

        // Lines of plain numbers tell no unit, and are most of a file.
        HashSet<int> plain = [.. rows.Where(row => row.Values.Length > 0 && !row.HasRemark).Select(row => row.Line)];
        List<CurveTable> curves = [];
        string[]? shared = null;
        int previousEnd = 0;
        foreach (List<SaxsRow> part in parts)
        {
            // What stands above the first table or below the last holds for all.
            var notices = new NoticeLog();
            List<SaxsRow> table = SaxsTable.Find(part, file, notices);
            string[] header = Prose(previousEnd, table[0].Line - 1);
            previousEnd = table[^1].Line;
            shared ??= [.. header, .. Prose(parts[^1] == part ? previousEnd : parts[^1][0].Line, lines.Length)];
            curves.AddRange(CurvesOf(table, SaxsHeading.Above(header), [.. header.Union(shared)], file, notices));
        }

        return curves;

        string[] Prose(int after, int upTo) =>
            [.. lines[after..upTo].Where((line, i) => !plain.Contains(after + i + 1) && line.Any(char.IsLetter))];
    }

    private static IEnumerable<CurveTable> CurvesOf(
        List<SaxsRow> table, SaxsHeading heading, string[] prose, string file, NoticeLog notices)
    {
        string place = $"line {table[0].Line}";
        if (heading is { IsSure: true, IsDistribution: true })
        {
            throw new InputException(
                file, place, "This is a distance distribution p(r).", "Give the curve that it was computed from.");
        }

        if (heading is { IsSure: true, IsFit: true })
        {
            notices.Warn($"{file}: Its heading says that these intensities are computed, not measured.");
        }

        string axisName = heading is { IsSure: true, NamesQ: false } ? heading.FirstName : "";
        CurveAxis axis = SaxsAxisWords.Find(axisName, prose, file, place, notices);

        // Curves in one file may differ in their unit, so a table's own heading comes first.
        axis = axis is { Unit: null, Conversion: null } ? CurveAxis.Q(SaxsUnitWords.Find([heading.Line])) : axis;
        var columns = new SaxsColumns(table, heading);
        ColumnChoice[] curves = columns.Choose(file, place);
        return curves.Select(curve => new CurveTable(
            curves.Length == 1 ? $"from {place}" : $"column {curve.Intensity + 1} from {place}",
            columns.Values[curve.Q],
            columns.Values[curve.Intensity],
            curve.Error is { } error ? columns.Values[error] : null,
            axis)
        { Notices = notices.Entries });
    }
}
