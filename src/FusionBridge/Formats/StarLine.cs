using System.Text;

namespace FusionBridge.Formats;

/// <summary>The current line of a STAR file, split into its values. Blank lines and comments are passed over.</summary>
internal sealed class StarLine(TextInput input)
{
    private (int Start, int Length)[] _tokens = new (int, int)[64];
    private ReadOnlyMemory<byte> _bytes;

    public StarLineKind Kind { get; private set; }

    public int Count { get; private set; }

    public ReadOnlySpan<byte> this[int index] => _bytes.Span.Slice(_tokens[index].Start, _tokens[index].Length);

    public void Advance()
    {
        do
        {
            if (!input.TryReadLine(out _bytes))
            {
                (Kind, Count) = (StarLineKind.End, 0);
                return;
            }

            Split(_bytes.Span);
        }
        while (Count == 0);

        bool isQuoted = _tokens[0].Start > 0 && _bytes.Span[_tokens[0].Start - 1] > ' ';
        Kind = isQuoted ? StarLineKind.Values : KindOf(this[0], Count);
    }

    private static StarLineKind KindOf(ReadOnlySpan<byte> first, int count) =>
        first[0] == '_' ? StarLineKind.Label
        : count > 1 || first.Length < 5 || first[4] != '_' ? StarLineKind.Values
        : Ascii.EqualsIgnoreCase(first[..5], "data_"u8) ? StarLineKind.Block
        : Ascii.EqualsIgnoreCase(first, "loop_"u8) ? StarLineKind.Loop
        : StarLineKind.Values;

    private void Split(ReadOnlySpan<byte> line)
    {
        Count = 0;
        for (int at = 0; at < line.Length; at++)
        {
            byte first = line[at];
            if (first <= ' ')
            {
                continue;
            }

            if (first == '#')
            {
                break;
            }

            bool isQuoted = first is (byte)'"' or (byte)'\'';
            int start = isQuoted ? at + 1 : at;
            at = isQuoted ? ClosingQuote(line, start, first) : NextBlank(line, start);
            if (Count == _tokens.Length)
            {
                Array.Resize(ref _tokens, 2 * Count);
            }

            _tokens[Count++] = (start, at - start);
        }
    }

    private static int NextBlank(ReadOnlySpan<byte> line, int start) =>
        line[start..].IndexOfAnyInRange((byte)0, (byte)' ') is >= 0 and var length ? start + length : line.Length;

    /// <summary>A quote closes a value only where a blank follows it, so 'O'Neill' is one value.</summary>
    private int ClosingQuote(ReadOnlySpan<byte> line, int start, byte quote)
    {
        for (int at = start; at < line.Length; at++)
        {
            if (line[at] == quote && (at + 1 == line.Length || line[at + 1] <= ' '))
            {
                return at;
            }
        }

        throw new InputException(
            input.Name, $"line {input.LineNumber}", "A quote is opened but not closed.", "Close or remove it.");
    }
}

internal enum StarLineKind
{
    Block,
    Loop,
    Label,
    Values,
    End,
}
