using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Formats;

/// <summary>Decides which of a table's columns are q, the intensity and its error.</summary>
internal static partial class SaxsColumns
{
    /// <param name="heading">The line above the table, which may name its columns.</param>
    public static (double[] Q, double[] Intensity, double[]? Error) Pick(
        List<SaxsRow> table, string heading, string file)
    {
        List<double[]> columns =
            [.. Enumerable.Range(0, table[0].Values.Length).Select(i => table.Select(row => row.Values[i]).ToArray())];
        string[] names = SaxsRow.Cells(Bracketed().Replace(heading.TrimStart('#', ' '), ""));
        if (names.Length == columns.Count && Find(names, LogarithmName()) == 1)
        {
            throw new InputException(
                file,
                $"line {table[0].Line}",
                "The heading says that the intensities are logarithms.",
                "Give the intensities themselves.");
        }

        if (ByName(names, columns) is { } named)
        {
            return named;
        }

        columns.RemoveAll(column => column.All(double.IsNaN));
        if (columns.Count > 2 && IsRowNumber(columns[0]))
        {
            columns.RemoveAt(0);
        }

        if (columns.Count < 2)
        {
            throw new InputException(
                file,
                $"line {table[0].Line}",
                "The table has only one column of numbers.",
                "Give q, intensity and error.");
        }

        // Older fits have the model third and the error fourth, if at all. CRYSOL's five-column .int has no error.
        IEnumerable<double[]> candidates = columns.Skip(2).Take(columns.Count == 4 ? 2 : 1);
        return (columns[0], columns[1], candidates.FirstOrDefault(column => CouldBeErrors(column, columns[1])));
    }

    private static (double[], double[], double[]?)? ByName(string[] names, List<double[]> columns)
    {
        int q = Find(names, QName()), intensity = Find(names, IntensityName()), error = Find(names, ErrorName());
        return names.Length == columns.Count && q >= 0 && intensity >= 0 && error >= 0
            ? (columns[q], columns[intensity], columns[error])
            : null;
    }

    private static int Find(string[] names, Regex name) =>
        Array.FindIndex(names, cell => name.IsMatch(cell.Trim(' ', '"')));

    private static bool IsRowNumber(double[] column) =>
        column[0] is 0 or 1 && column.Index().All(cell => cell.Item == column[0] + cell.Index);

    /// <summary>Where a curve is strongest its errors are a small part of it, and a model is not.</summary>
    private static bool CouldBeErrors(double[] column, double[] intensity) =>
        intensity.Zip(column)
            .Where(pair => pair.First > 0 && double.IsFinite(pair.Second))
            .OrderByDescending(pair => pair.First)
            .Take(Math.Max(3, intensity.Length / 10))
            .Select(pair => Math.Abs(pair.Second) / pair.First)
            .Median() < 0.5;

    [GeneratedRegex(@" ?[(\[][^()\[\]]*[)\]]")]
    private static partial Regex Bracketed();

    [GeneratedRegex("^[qs]$", RegexOptions.IgnoreCase)]
    private static partial Regex QName();

    [GeneratedRegex("^(i|iq|i_?exp|int|(exp_)?intensity)$", RegexOptions.IgnoreCase)]
    private static partial Regex IntensityName();

    [GeneratedRegex("^(log|lg|ln)(10)?_?(i|iq|intensity)?$", RegexOptions.IgnoreCase)]
    private static partial Regex LogarithmName();

    [GeneratedRegex("^(di|sd|std|(i_?)?(err|error|errors|sig|sigma)(_?i)?|uncertainty)$", RegexOptions.IgnoreCase)]
    private static partial Regex ErrorName();
}
