namespace FusionBridge.Formats;

/// <summary>A forward-only stream whose next bytes can be looked at, and whose failures are input errors.</summary>
/// <param name="knownLength">The bytes that it holds; null for a pipe or a gzip file.</param>
internal sealed class PeekableStream(Stream source, string name, long? knownLength) : Stream
{
    private Memory<byte> _ahead;

    public string Name => name;

    public long? KnownLength => knownLength;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>The next bytes, which stay unread. There are fewer than asked for only at the end.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (_ahead.Length < count)
        {
            byte[] ahead = new byte[count];
            int length = ReadAtLeast(ahead, count, throwOnEndOfStream: false);
            _ahead = ahead.AsMemory(0, length);
        }

        return _ahead.Span[..Math.Min(count, _ahead.Length)];
    }

    public override int Read(Span<byte> buffer)
    {
        if (!_ahead.IsEmpty)
        {
            int count = Math.Min(buffer.Length, _ahead.Length);
            _ahead.Span[..count].CopyTo(buffer);
            _ahead = _ahead[count..];
            return count;
        }

        try
        {
            return source.Read(buffer);
        }
        catch (Exception e) when (InputFile.IsReadFailure(e))
        {
            throw InputFile.Unreadable(name, e);
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }
}
