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
        (int Line, string Text)[] prose =
        [
            .. lines.Select((line, i) => (Line: i + 1, Text: line))
                .Where(line => !plain.Contains(line.Line) && line.Text.Any(char.IsLetter)),
        ];
        return [.. parts.SelectMany(part => CurvesOf(part, prose, file))];
    }

    private static IEnumerable<CurveTable> CurvesOf(List<SaxsRow> part, (int Line, string Text)[] prose, string file)
    {
        var notices = new NoticeLog();
        List<SaxsRow> table = SaxsTable.Find(part, file, notices);
        (int first, int last) = (table[0].Line, table[^1].Line);
        string place = $"line {first}";
        var heading = SaxsHeading.Above(prose.TakeWhile(line => line.Line < first).Select(line => line.Text));
        if (heading is { IsSure: true, IsDistribution: true })
        {
            throw new InputException(
                file, place, "This is a distance distribution p(r).", "Give the curve that it was computed from.");
        }

        if (heading is { IsSure: true, IsFit: true })
        {
            notices.Warn($"{file}: Its heading says that these intensities are computed, not measured.");
        }

        string[] around = [.. prose.Where(line => line.Line < first || line.Line > last).Select(line => line.Text)];
        string axisName = heading is { IsSure: true, NamesQ: false } ? heading.FirstName : "";
        CurveAxis axis = SaxsAxisWords.Find(axisName, around, file, place, notices);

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
