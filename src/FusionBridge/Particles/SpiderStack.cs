using System.Buffers.Binary;
using System.Runtime.InteropServices;
using FusionBridge.Formats;
using Microsoft.Win32.SafeHandles;

namespace FusionBridge.Particles;

/// <summary>Its pixel size is not read, since programs keep it in different fields.</summary>
internal sealed record SpiderStack(string Path, SpiderHeader Header) : ImageStack(Path, Header.Columns, Header.Count)
{
    public override void Expect(SafeFileHandle file, int index) =>
        ReadAhead.Request(file, Header.OffsetOf(index), Header.ImageBytes);

    protected override void Decode(SafeFileHandle file, int index, Span<float> pixels)
    {
        if (InputFile.ReadAt(file, Path, Header.OffsetOf(index), MemoryMarshal.AsBytes(pixels)) < Header.ImageBytes)
        {
            throw Header.CutShort(Path, RandomAccess.GetLength(file));
        }

        if (Header.BigEndian == BitConverter.IsLittleEndian)
        {
            Span<int> words = MemoryMarshal.Cast<float, int>(pixels);
            BinaryPrimitives.ReverseEndianness(words, words);
        }
    }
}
