using System.Buffers.Text;

namespace FusionBridge.Formats;

/// <summary>Parses numbers as .NET does, with a short cut for the plain decimals that fill a STAR file.</summary>
internal static class DecimalText
{
    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool TryParse(ReadOnlySpan<byte> text, out double value) =>
        TryParsePlain(text, out value) || (Utf8Parser.TryParse(text, out value, out int used) && used == text.Length);

    /// <summary>
    /// Up to 15 digits and their power of ten are exact doubles, so their quotient is rounded correctly.
    /// </summary>
    private static bool TryParsePlain(ReadOnlySpan<byte> text, out double value)
    {
        bool negative = text is [(byte)'-', ..];
        text = negative ? text[1..] : text;
        long digits = 0;
        int point = -1;
        value = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (char.IsAsciiDigit((char)text[i]))
            {
                digits = 10 * digits + (text[i] - '0');
            }
            else if (text[i] == '.' && point < 0 && i > 0)
            {
                point = i;
            }
            else
            {
                return false;
            }
        }

        if (text.IsEmpty || text.Length >= PowersOfTen.Length)
        {
            return false;
        }

        value = (negative ? -1.0 : 1.0) * digits / PowersOfTen[point < 0 ? 0 : text.Length - 1 - point];
        return true;
    }
}
