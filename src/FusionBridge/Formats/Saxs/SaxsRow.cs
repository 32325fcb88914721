using System.Globalization;
using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>One line of a curve file that is neither blank nor a comment.</summary>
/// <param name="First">The first cell, which would be q, even if the rest is damaged; NaN if it is no number.</param>
/// <param name="Values">Two or more numbers, with NaN for an empty cell; empty if the line is anything else.</param>
internal sealed partial record SaxsRow(int Line, string Text, double First, double[] Values)
{
    /// <summary>Whether the line looks meant as data, even if it could not be read as such.</summary>
    public bool StartsWithNumber => LeadingNumber().IsMatch(Text);

    /// <summary>Null for a blank line, a comment, or a spreadsheet's row of empty cells.</summary>
    public static SaxsRow? Parse(string text, int line)
    {
        int comment = text.IndexOf('#', StringComparison.Ordinal);
        text = (comment < 0 ? text : text[..comment]).Replace('\u00A0', ' ').Replace('\u2212', '-');
        if (text.AsSpan().Trim(" \t,;|\"").IsEmpty)
        {
            return null;
        }

        string[] cells = Cells(text);
        double?[] numbers = Array.ConvertAll(cells, Number);

        // A spreadsheet may have columns of remarks at the right. Words after numbers are otherwise a header's.
        bool delimited = text.AsSpan().ContainsAny(',', ';');
        int count = delimited ? Array.FindLastIndex(numbers, n => n is not null) + 1 : cells.Length;

        // Beside a decimal point a comma groups thousands, or the reverse, and 1,234 would be misread.
        string digits = string.Concat(cells[..count]);
        bool mixedMarks = digits.Contains('.') && digits.Contains(',');
        bool numeric = count >= 2 && !mixedMarks && !numbers.Take(count).Contains(null);
        double first = numbers.FirstOrDefault() ?? double.NaN;
        return new(line, text.Trim(), first, numeric ? [.. numbers.Take(count).Select(n => n!.Value)] : []);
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

    private static string[] SplitOutsideQuotes(string text)
    {
        IEnumerable<string> parts = text.Split('"').Select((part, i) => i % 2 == 0 ? part.Replace(',', ';') : part);
        return string.Concat(parts).Split(';');
    }

    private static double? Number(string cell)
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
