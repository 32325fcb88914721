using System.Buffers;
using System.Runtime.InteropServices;
using FusionBridge.Formats;
using Microsoft.Win32.SafeHandles;

namespace FusionBridge.Particles;

internal sealed record MrcStack(string Path, MrcHeader Header, long FileBytes)
    : ImageStack(Path, Header.Columns, Header.Sections)
{
    public override ImageGeometry Geometry => new(Path, BoxSize, Header.VoxelSizeAngstrom.X);

    public override void Expect(SafeFileHandle file, int index) =>
        ReadAhead.Request(file, OffsetOf(index), Header.SectionBytes);

    protected override void Decode(SafeFileHandle file, int index, Span<float> pixels)
    {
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

    private long OffsetOf(int index) => Header.DataOffset + index * Header.SectionBytes;
}
