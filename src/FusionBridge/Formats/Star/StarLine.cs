using System.Numerics;
using System.Runtime.Intrinsics;
using System.Text;

namespace FusionBridge.Formats;

/// <summary>The current line of a STAR file, split into its values. Blank lines and comments are passed over.</summary>
internal sealed class StarLine(TextInput input)
{
    // Where each value starts and ends, in turn.
    private int[] _edges = [];
    private int _edgeCount;
    private ReadOnlyMemory<byte> _bytes;

    public StarLineKind Kind { get; private set; }

    public int Count => _edgeCount / 2;

    public ReadOnlySpan<byte> this[int index] => _bytes.Span[_edges[2 * index].._edges[2 * index + 1]];

    public void Advance()
    {
        do
        {
            if (!input.TryReadLine(out _bytes))
            {
                (Kind, _edgeCount) = (StarLineKind.End, 0);
                return;
            }

            ReadOnlySpan<byte> line = _bytes.Span;
            _edges = _edges.Length > line.Length ? _edges : new int[2 * line.Length + 1];
            _edgeCount = line.ContainsAny("\"'#"u8) ? SplitWithQuotes(line, _edges) : SplitAtBlanks(line, _edges);
        }
        while (Count == 0);

        bool isQuoted = _edges[0] > 0 && _bytes.Span[_edges[0] - 1] > ' ';
        Kind = isQuoted ? StarLineKind.Values : KindOf(this[0], Count);
    }

    private static StarLineKind KindOf(ReadOnlySpan<byte> first, int count) =>
        first[0] == '_' ? StarLineKind.Label
        : count > 1 || first.Length < 5 || first[4] != '_' ? StarLineKind.Values
        : Ascii.EqualsIgnoreCase(first[..5], "data_"u8) ? StarLineKind.Block
        : Ascii.EqualsIgnoreCase(first, "loop_"u8) ? StarLineKind.Loop
        : StarLineKind.Values;

    /// <summary>
    /// Nearly all lines are plain. Of each 16 bytes a mask marks those in values, and its steps are the edges.
    /// </summary>
    private static int SplitAtBlanks(ReadOnlySpan<byte> line, Span<int> edges)
    {
        const int Width = 16;
        Span<byte> tail = stackalloc byte[Width];
        line[(line.Length / Width * Width)..].CopyTo(tail);
        int count = 0;
        uint carry = 0;
        for (int at = 0; at <= line.Length; at += Width)
        {
            Vector128<byte> bytes = Vector128.Create(at + Width <= line.Length ? line[at..] : tail);
            uint inValue = Vector128.GreaterThan(bytes, Vector128.Create((byte)' ')).ExtractMostSignificantBits();
            for (uint steps = (inValue ^ ((inValue << 1) | carry)) & 0xFFFF; steps != 0; steps &= steps - 1)
            {
                edges[count++] = at + BitOperations.TrailingZeroCount(steps);
            }

            carry = inValue >> (Width - 1);
        }

        return count;
    }

    private int SplitWithQuotes(ReadOnlySpan<byte> line, Span<int> edges)
    {
        int count = 0;
        for (int at = 0; at < line.Length && line[at] != '#'; at++)
        {
            if (line[at] is > (byte)' ' and var first)
            {
                bool isQuoted = first is (byte)'"' or (byte)'\'';
                edges[count++] = isQuoted ? at + 1 : at;
                edges[count++] = at = isQuoted ? ClosingQuote(line, at + 1, first) : NextBlank(line, at);
            }
        }

        return count;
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
