using System.Text;
using System.Text.Unicode;

namespace FusionBridge.Formats;

/// <summary>
/// The one place where text enters. It hides gzip, UTF-16, byte-order marks, Latin-1, every kind of line end and a
/// closing Ctrl-Z.
/// </summary>
internal sealed class TextInput : IDisposable
{
    private const byte ControlZ = 0x1A;
    private readonly Stream _stream;
    private byte[] _buffer = new byte[1 << 16];
    private int _start, _end;
    private bool _drained, _afterCarriageReturn;

    /// <summary>Takes over the stream.</summary>
    public TextInput(PeekableStream stream)
    {
        Name = stream.Name;
        try
        {
            _stream = Utf16Of(stream.Peek(4)) is { } utf16
                ? Encoding.CreateTranscodingStream(stream, utf16, Encoding.UTF8)
                : stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The file's name, for messages.</summary>
    public string Name { get; }

    /// <summary>The number of the line last read, counted from 1.</summary>
    public long LineNumber { get; private set; }

    /// <param name="path">A path that has been through <see cref="FileScope"/>.</param>
    public static TextInput Open(string path) => new(InputFile.Open(path));

    /// <summary>Every line of a file, blank ones too, without their ends.</summary>
    public static IEnumerable<string> ReadLines(string path)
    {
        using TextInput input = Open(path);
        foreach (string line in input.Lines())
        {
            yield return line;
        }
    }

    /// <summary>Bytes as UTF-8 where they are that, and else as Latin-1.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);

    /// <summary>The lines that are left.</summary>
    public IEnumerable<string> Lines()
    {
        while (ReadLine() is { } line)
        {
            yield return line;
        }
    }

    /// <summary>The text that is left, with LF between its lines.</summary>
    public string ReadToEnd(int maxCharacters)
    {
        var text = new StringBuilder();
        while (ReadLine() is { } line)
        {
            if (text.Append(line).Append('\n').Length > maxCharacters)
            {
                throw new LimitExceededException(
                    Name, $"It has over {maxCharacters >> 20} MiB of text.", "Check that this is the right file.");
            }
        }

        return text.ToString();
    }

    /// <summary>The next line, or null at the end.</summary>
    public string? ReadLine() => TryReadLine(out ReadOnlyMemory<byte> line) ? Decode(line.Span) : null;

    /// <summary>The next line's bytes, which are valid until the next call.</summary>
    public bool TryReadLine(out ReadOnlyMemory<byte> line)
    {
        int length;
        while ((length = FindLineEnd()) < 0 && !_drained)
        {
            Refill();
        }

        bool ended = length >= 0;
        line = _buffer.AsMemory(_start, ended ? length : _end - _start).TrimEnd(ControlZ);
        _afterCarriageReturn = ended && _buffer[_start + length] == '\r';
        _start = ended ? _start + length + 1 : _end;
        if (!ended && line.IsEmpty)
        {
            return false;
        }

        // Files that were joined end to end have a byte-order mark on later lines too.
        line = line.Span.StartsWith(Encoding.UTF8.Preamble) ? line[Encoding.UTF8.Preamble.Length..] : line;
        LineNumber++;
        return !line.Span.Contains((byte)0) ? true : throw new InputException(
            Name,
            $"line {LineNumber}",
            "It holds NUL bytes, so it is not text, or it is damaged.",
            "Check that this is the right file.");
    }

    public void Dispose() => _stream.Dispose();

    /// <summary>A file's first bytes as text; null if they are none.</summary>
    public static string? DecodeStart(ReadOnlySpan<byte> start)
    {
        // NUL bytes further on are damage to a text, which is told with its line.
        const int TellingCharacters = 64;
        string text = Utf16Of(start[..Math.Min(4, start.Length)])?.GetString(start)
            ?? Encoding.Latin1.GetString(start[(start.StartsWith(Encoding.UTF8.Preamble) ? 3 : 0)..]);
        return text.Take(TellingCharacters).Contains('\0') ? null : text.TrimStart('\uFEFF').ReplaceLineEndings("\n");
    }

    private static Encoding? Utf16Of(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private int FindLineEnd()
    {
        if (_afterCarriageReturn && _start < _end)
        {
            _start += _buffer[_start] == '\n' ? 1 : 0;
            _afterCarriageReturn = false;
        }

        return _buffer.AsSpan(_start.._end).IndexOfAny((byte)'\n', (byte)'\r');
    }

    private void Refill()
    {
        int kept = _end - _start;
        if (kept >= InputLimits.LineBytes)
        {
            throw new LimitExceededException(
                Name,
                $"Line {LineNumber + 1} is longer than {InputLimits.LineBytes >> 20} MiB.",
                "Check that this is a text file.");
        }

        byte[] buffer = kept == _buffer.Length ? new byte[2 * kept] : _buffer;
        _buffer.AsSpan(_start, kept).CopyTo(buffer);
        int wanted = buffer.Length - kept;
        int read = _stream.ReadAtLeast(buffer.AsSpan(kept), wanted, throwOnEndOfStream: false);
        (_buffer, _start, _end, _drained) = (buffer, 0, kept + read, read < wanted);
    }
}
