using System.Runtime.CompilerServices;

namespace FusionBridge.Formats;

/// <summary>
/// A file for a reader that follows the addresses in it. Where those go in a circle, the reader ends with an
/// exception, and not with a full stack or never.
/// </summary>
internal sealed class BoundedStream(string path, long mostReads) : Stream
{
    private readonly FileStream _file = new(InputFile.OpenHandle(path), FileAccess.Read);
    private long _reads;

    public override bool CanRead => true;

    public override bool CanSeek => _file.CanSeek;

    public override bool CanWrite => false;

    public override long Length => _file.Length;

    public override long Position
    {
        get => _file.Position;
        set => _file.Position = value;
    }

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return ++_reads <= mostReads
            ? _file.Read(buffer)
            : throw new InvalidDataException($"Its structure takes over {mostReads} steps to follow.");
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => _file.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        base.Dispose(disposing);
    }
}
