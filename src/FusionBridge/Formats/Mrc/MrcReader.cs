namespace FusionBridge.Formats;

/// <summary>Reads an MRC file, gzipped or not, one section after another.</summary>
internal sealed class MrcReader
{
    private const long MaxSectionValues = 1 << 28;
    private readonly PeekableStream _stream;
    private readonly byte[] _stored;
    private readonly float[] _section;
    private long _position;

    /// <summary>Reads the header. The stream stays the caller's.</summary>
    public MrcReader(PeekableStream stream, NoticeLog notices)
    {
        _stream = stream;
        Header = MrcHeader.Parse(stream.Peek(MrcHeader.Bytes), stream.Name, stream.KnownLength);
        Header.WarnOfSpareBytes(stream.Name, stream.KnownLength, notices);
        if (!Header.HasValidAxes && Header.AxisWords is not [0, 0, 0])
        {
            notices.Warn(
                $"{stream.Name} has the invalid axis order {string.Join(", ", Header.AxisWords)}; x, y, z is assumed.");
        }

        if ((long)Header.Columns * Header.Rows > MaxSectionValues)
        {
            throw new LimitExceededException(
                stream.Name,
                $"Its sections have {Header.Columns} x {Header.Rows} values; the limit is 16384 x 16384.",
                "Bin or crop it.");
        }

        _stored = GC.AllocateUninitializedArray<byte>((int)Header.SectionBytes);
        _section = GC.AllocateUninitializedArray<float>(Header.Columns * Header.Rows);
        for (byte[] skipped = new byte[1 << 14]; _position < Header.DataOffset;)
        {
            Fill(skipped.AsSpan(0, (int)Math.Min(skipped.Length, Header.DataOffset - _position)));
        }
    }

    public MrcHeader Header { get; }

    /// <summary>The next section in the file's own order, valid until the next call.</summary>
    public ReadOnlySpan<float> ReadSection()
    {
        Fill(_stored);
        MrcPixels.Decode(Header, _stored, _section);
        if (_position == Header.FileBytes)
        {
            // Only on reaching its end does a gzip stream compare its checksum.
            _stream.Peek(1);
        }

        return _section;
    }

    /// <summary>All sections, rearranged so that x runs fastest and z slowest.</summary>
    public MrcGrid ReadGrid()
    {
        int[] shape = Header.Shape, axes = Header.Axes;
        double voxels = (double)shape[0] * shape[1] * shape[2];
        if (voxels > Array.MaxLength)
        {
            throw new LimitExceededException(
                _stream.Name,
                $"It has {string.Join(" x ", shape)} voxels; the limit is {InputLimits.BoxSize} cubed.",
                "Bin or crop it.");
        }

        InputLimits.RequireMemory(_stream.Name, sizeof(float) * voxels, "Bin or crop it.");
        float[] data = GC.AllocateUninitializedArray<float>((int)voxels);
        int[] strides = [1, shape[0], shape[0] * shape[1]];
        for (int s = 0; s < Header.Sections; s++)
        {
            ReadOnlySpan<float> section = ReadSection();
            for (int r = 0; r < Header.Rows; r++)
            {
                Span<float> target = data.AsSpan(s * strides[axes[2]] + r * strides[axes[1]]);
                Scatter(section.Slice(r * Header.Columns, Header.Columns), target, strides[axes[0]]);
            }
        }

        return new MrcGrid(shape[0], shape[1], shape[2], data, Header.VoxelSizeAngstrom, Header.OriginAngstrom);
    }

    private static void Scatter(ReadOnlySpan<float> row, Span<float> target, int stride)
    {
        if (stride == 1)
        {
            row.CopyTo(target);
            return;
        }

        for (int i = 0; i < row.Length; i++)
        {
            target[i * stride] = row[i];
        }
    }

    private void Fill(Span<byte> bytes)
    {
        int read = _stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        _position += read;
        if (read < bytes.Length)
        {
            throw Header.CutShort(_stream.Name, _position);
        }
    }
}
