namespace FusionBridge.Formats;

/// <summary>
/// sasCIF, as SASBDB and ScÅtter write it. Only the category sas_scan_intensity holds measurements: the fits and the
/// extrapolated curve of p(r) have categories of their own.
/// </summary>
internal static class SasCif
{
    private const string Scan = "_sas_scan", Points = "_sas_scan_intensity";

    public static bool Recognises(string start) => start.Split('\n', StringSplitOptions.TrimEntries)
        .Any(line => line.StartsWith("_sas_", StringComparison.OrdinalIgnoreCase));

    /// <summary>A curve for each scan of each data block.</summary>
    public static List<CurveTable> Read(TextInput input)
    {
        List<CurveTable> curves =
            [.. CifReader.Read(input, Scan).GroupBy(column => column.Block).SelectMany(b => Scans([.. b], input.Name))];
        return curves.Count > 0 ? curves : throw new InputException(
            input.Name,
            null,
            $"This sasCIF file has no measured curve: {Points}.momentum_transfer or .intensity is missing.",
            "Give the entry's whole sasCIF file, or its .dat file.");
    }

    private static IEnumerable<CurveTable> Scans(CifColumn[] block, string file)
    {
        CifColumn? q = Find($"{Points}.momentum_transfer"), intensity = Beside(q, "intensity");
        if (q is null || intensity is null)
        {
            return [];
        }

        CifColumn? error = Beside(q, "intensity_su_counting"), scans = Beside(q, "scan_id");
        List<string> ids = Find($"{Scan}.id")?.Values ?? [], units = Find($"{Scan}.unit")?.Values ?? [];
        IGrouping<string?, int>[] rowsOfScans = [.. Enumerable.Range(0, q.Values.Count).GroupBy(i => scans?.Values[i])];
        SaxsFile.RequireFew(rowsOfScans.Length, file);
        return rowsOfScans.Select(rows => new CurveTable(
            rows.Key is null ? $"data_{q.Block}" : $"scan {rows.Key} of data_{q.Block}",
            Numbers(q, rows, file),
            Numbers(intensity, rows, file),
            error is null ? null : Numbers(error, rows, file),
            CurveAxis.InUnit(units.ElementAtOrDefault(units.Count == 1 ? 0 : ids.IndexOf(rows.Key ?? "")), file)));

        CifColumn? Find(string label) => Array.Find(block, column => column.Label == label);

        CifColumn? Beside(CifColumn? first, string item) =>
            Find($"{Points}.{item}") is { } column && column.Values.Count == first?.Values.Count ? column : null;
    }

    /// <summary>"?" and "." stand for no value, and digits in brackets for an uncertainty.</summary>
    private static double[] Numbers(CifColumn column, IEnumerable<int> rows, string file) =>
    [
        .. rows.Select(row => column.Values[row] switch
        {
            "?" or "." => double.NaN,
            var text when SaxsRow.Number(text.Split('(')[0]) is { } value => value,
            var text => throw new InputException(
                file,
                $"row {row + 1} of the loop at line {column.Line}",
                $"{column.Label} is \"{TableReader.Excerpt(text)}\", which is not a number.",
                "Mend or remove this row."),
        }),
    ];
}
