using System.Runtime.InteropServices;
using FusionBridge.Numerics;

namespace FusionBridge.Formats;

/// <summary>
/// Writes square images to an MRC stack as they come. The stream must be seekable, and stays the caller's.
/// </summary>
internal sealed class MrcStackWriter
{
    private readonly Stream _stream;
    private readonly int _boxSize;
    private readonly double _pixelSizeAngstrom;
    private readonly RunningStatistics _statistics = new();
    private int _images;

    public MrcStackWriter(Stream stream, int boxSize, double pixelSizeAngstrom)
    {
        (_stream, _boxSize, _pixelSizeAngstrom) = (stream, boxSize, pixelSizeAngstrom);
        stream.Write(new byte[MrcHeader.Bytes]);
    }

    /// <summary>Adds one image or several, x fastest.</summary>
    public void Append(ReadOnlySpan<float> pixels)
    {
        (int images, int rest) = Math.DivRem(pixels.Length, _boxSize * _boxSize);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rest, 0, nameof(pixels));
        _statistics.Add(pixels);
        _stream.Write(MemoryMarshal.AsBytes(pixels));
        _images += images;
    }

    /// <summary>Writes the header, without which the file is no stack.</summary>
    public void Complete()
    {
        _stream.Position = 0;
        _stream.Write(MrcHeaderWriter.ForStack(_boxSize, _images, _pixelSizeAngstrom, _statistics));
        _stream.Seek(0, SeekOrigin.End);
    }
}
