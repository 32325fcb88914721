using System.Buffers;
using System.Runtime.InteropServices;
using FusionBridge.Formats;
using Microsoft.Win32.SafeHandles;

namespace FusionBridge.Particles;

/// <summary>A file of square images whose header and length have been checked.</summary>
internal sealed record ImageStack(string Path, MrcHeader Header, long FileBytes)
{
    public int BoxSize => Header.Columns;

    public int Count => Header.Sections;

    public ImageGeometry Geometry => new(Path, BoxSize, Header.VoxelSizeAngstrom.X);

    public static ImageStack Examine(string path)
    {
        using SafeFileHandle file = InputFile.OpenHandle(path);
        Span<byte> start = stackalloc byte[MrcHeader.Bytes];
        start = start[..InputFile.ReadAt(file, path, 0, start)];
        if (InputFile.IsGzip(start))
        {
            throw new InputException(
                path, null, "This stack is gzipped, so its images cannot be read singly.", "Unpack it with gunzip.");
        }

        long length = RandomAccess.GetLength(file);
        MrcHeader header = MrcHeader.Parse(start, path, length);
        return header.Columns == header.Rows ? new ImageStack(path, header, length) : throw new InputException(
            path,
            null,
            $"Its images have {header.Columns} x {header.Rows} pixels, but particle images are square.",
            "Extract the particles first.");
    }

    public void Read(SafeFileHandle file, int index, Span<float> pixels)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
        ArgumentOutOfRangeException.ThrowIfNotEqual(pixels.Length, BoxSize * BoxSize, nameof(pixels));

        // Floats go from the kernel straight into the caller's memory.
        int length = (int)Header.SectionBytes;
        byte[]? rented = Header.Mode == MrcPixels.Float32 ? null : ArrayPool<byte>.Shared.Rent(length);
        Span<byte> stored = rented is null ? MemoryMarshal.AsBytes(pixels) : rented.AsSpan(0, length);
        if (InputFile.ReadAt(file, Path, OffsetOf(index), stored) < length)
        {
            throw Header.CutShort(Path, RandomAccess.GetLength(file));
        }

        MrcPixels.Decode(Header, stored, pixels);
        if (rented is not null)
        {
            ArrayPool<byte>.Shared.Return(rented);
        }
    }

    public void Expect(SafeFileHandle file, int index) => ReadAhead.Request(file, OffsetOf(index), Header.SectionBytes);

    private long OffsetOf(int index) => Header.DataOffset + index * Header.SectionBytes;
}
