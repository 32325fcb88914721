using System.Text;
using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Formats;

/// <summary>Scattering curves as text: .dat and CSV files, GNOM's .out, and the fits of CRYSOL and FoXS.</summary>
internal static class SaxsFile
{
    private const int MaxLines = 2 * RawCurve.MaxPoints;

    public static RawCurve Read(string path, FileScope scope, NoticeLog notices) =>
        Parse(TextInput.ReadLines(scope.Resolve(path)), path, notices);

    public static RawCurve Parse(IEnumerable<string> text, string file, NoticeLog notices)
    {
        string[] lines = [.. text.Take(MaxLines + 1)];
        if (lines.Length > MaxLines)
        {
            throw new LimitExceededException(
                file, $"It has over {MaxLines} lines.", "Check that this is a SAXS curve.");
        }

        List<SaxsRow> rows = [.. lines.Select((line, i) => SaxsRow.Parse(line, i + 1)).OfType<SaxsRow>()];
        List<SaxsRow> table = SaxsTable.Find(rows, file, notices);
        string[] header = lines[..(table[0].Line - 1)], footer = lines[table[^1].Line..];
        string heading = Array.FindLast(header, line => line.Any(char.IsLetter)) ?? "";
        (double[] q, double[] intensity, double[]? error) = SaxsColumns.Pick(table, heading, file);
        return RawCurve.Clean(q, intensity, error, file, notices) with
        {
            StatedUnit = SaxsUnitWords.Find(header.Concat(footer)),
        };
    }

    /// <summary>Writes three columns under a title, as ATSAS does, and names the unit.</summary>
    public static void Write(string path, SaxsCurve curve, string title) => AtomicFile.Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine($"Sample description: {title.ReplaceLineEndings(" ")}");
        writer.WriteLine("Columns: q (1/A), intensity, error");
        foreach ((double q, double intensity, double error) in curve.Points)
        {
            writer.WriteLine(Invariant($"{q,15:0.000000e+00}{intensity,15:0.000000e+00}{error,15:0.000000e+00}"));
        }
    });
}
