using System.Globalization;
using System.Text.RegularExpressions;
using FusionBridge.Scattering;

namespace FusionBridge.Formats;

/// <summary>One line of a curve file that is neither blank nor a comment.</summary>
/// <param name="First">The first cell, which would be q, even if the rest is damaged; NaN if it is no number.</param>
/// <param name="Values">Two or more numbers, with NaN for an empty cell; empty if the line is anything else.</param>
internal sealed partial record SaxsRow(int Line, string Text, double First, double[] Values)
{
    /// <summary>Whether the line looks meant as data, even if it could not be read as such.</summary>
    public bool StartsWithNumber => LeadingNumber().IsMatch(Text);

    /// <summary>Whether the numbers are followed by words, which are not among the values.</summary>
    public bool HasRemark { get; private init; }

    /// <summary>The rows of a file. Blank lines, comments and a spreadsheet's rows of empty cells give none.</summary>
    public static List<SaxsRow> ParseAll(string[] lines)
    {
        List<SaxsRow> rows = [.. lines.Select((line, i) => Parse(line, i + 1)).OfType<SaxsRow>()];
        if (rows.Count(row => row.Values.Length > 0) < RawCurve.MinPoints)
        {
            rows = rows.ConvertAll(row => row.Values.Length > 0 ? row : row.AroundRemark());
        }

        // Where only some rows have a remark, the others have an empty cell in its place.
        int width = rows.Where(row => row.HasRemark).CountBy(row => row.Values.Length)
            .DefaultIfEmpty().MaxBy(alike => alike.Value).Key;
        return rows.ConvertAll(row => width > 0 && row.Values.Length > width && row.Values[width..].All(double.IsNaN)
            ? row with { Values = row.Values[..width] }
            : row);
    }

    /// <summary>
    /// Splits at whichever separator the line uses. A comma that is left in a cell is a decimal mark.
    /// </summary>
    public static string[] Cells(string text)
    {
        if (text.AsSpan().ContainsAny(';', '|'))
        {
            return text.Split([';', '|']);
        }

        string[] words = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        bool commasSeparate = words.Length <= 1
            || words.Any(word => word[0] == ',' || word[^1] == ',')
            || words[0].Count(mark => mark == ',') > 1;
        if (commasSeparate && text.Contains(',', StringComparison.Ordinal))
        {
            return SplitOutsideQuotes(text);
        }

        return words;
    }

    private static SaxsRow? Parse(string text, int line)
    {
        int comment = text.IndexOf('#', StringComparison.Ordinal);
        text = (comment < 0 ? text : text[..comment]).Replace('\u00A0', ' ').Replace('\u2212', '-');
        if (text.AsSpan().Trim(" \t,;|\"").IsEmpty)
        {
            return null;
        }

        // A remark may hold any separator, so the line's own is the first that gives numbers.
        foreach (string[] cells in Splittings(text))
        {
            double[] values = [.. cells.Select(Number).TakeWhile(number => number is not null).Select(n => n!.Value)];
            bool hasRemark = values.Length < cells.Length;

            // After only two numbers, a cell that starts with a digit is a damaged error.
            bool isDamaged = hasRemark && values.Length == 2 && LeadingNumber().IsMatch(cells[2].Trim());
            if (values.Length >= 2 && !isDamaged && !MixMarks(cells[..values.Length]))
            {
                return values is [var q, var intensity] && cells is [_, _, _, var last] && Number(last) is { } error
                    ? new(line, text.Trim(), q, [q, intensity, double.NaN, error])
                    : new(line, text.Trim(), values[0], values) { HasRemark = hasRemark };
            }
        }

        return new(line, text.Trim(), Cells(text).Select(Number).FirstOrDefault() ?? double.NaN, []);
    }

    private static IEnumerable<string[]> Splittings(string text)
    {
        yield return text.Trim().Split('\t', StringSplitOptions.RemoveEmptyEntries);
        yield return Cells(text);
        yield return text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

        // One comma before the first semicolon is a decimal mark.
        if (text.Split(';')[0].Count(mark => mark == ',') > 1)
        {
            yield return SplitOutsideQuotes(text);
        }
    }

    /// <summary>Beside a decimal point a comma groups thousands, or the reverse, and 1,234 would be misread.</summary>
    private static bool MixMarks(string[] cells) =>
        cells.Any(cell => cell.Contains('.')) && cells.Any(cell => cell.Contains(','));

    /// <summary>The row as numbers with one remark before or among them, which counts as an empty cell.</summary>
    private SaxsRow AroundRemark()
    {
        foreach (string[] cells in Splittings(Text))
        {
            string[] numbers = Array.FindAll(cells, cell => Number(cell) is not null);
            if (numbers.Length >= 2 && numbers.Length == cells.Length - 1 && !MixMarks(numbers))
            {
                double[] values = [.. cells.Select(cell => Number(cell) ?? double.NaN)];
                return new(Line, Text, values.FirstOrDefault(double.IsFinite, double.NaN), values);
            }
        }

        return this;
    }

    private static string[] SplitOutsideQuotes(string text)
    {
        IEnumerable<string> parts = text.Split('"').Select((part, i) => i % 2 == 0 ? part.Replace(',', ';') : part);
        return string.Concat(parts).Split(';');
    }

    /// <summary>NaN for an empty cell or a mark of a missing value; null for words.</summary>
    public static double? Number(string cell)
    {
        string text = cell.Trim(' ', '\t', '"', '\'').Replace(',', '.');
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            return value;
        }

        // Fortran writes 1.5D-03, and drops the letter from a three-digit exponent: 1.5-103.
        if (FortranNumber().Match(text) is { Success: true } fortran)
        {
            return double.Parse($"{fortran.Groups["digits"]}e{fortran.Groups["power"]}", CultureInfo.InvariantCulture);
        }

        return MissingValue().IsMatch(text) ? double.NaN : null;
    }

    [GeneratedRegex(
        @"^(?<digits>[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+))(?:[dD](?<power>[-+]?[0-9]+)|(?<power>[-+][0-9]{3}))$")]
    private static partial Regex FortranNumber();

    [GeneratedRegex(@"^(?:|[-+]?(?:nan(?:\(ind\))?|inf)|na|n/a|null|\*{3,})$", RegexOptions.IgnoreCase)]
    private static partial Regex MissingValue();

    [GeneratedRegex(@"^""?[-+]?[.,]?[0-9]")]
    private static partial Regex LeadingNumber();
}
