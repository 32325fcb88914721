using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace FusionBridge.Formats;

/// <summary>Turns the stored values of any MRC mode into floats.</summary>
internal static class MrcPixels
{
    public const int Int8 = 0, Int16 = 1, Float32 = 2, UInt16 = 6, Float16 = 12, Packed4Bit = 101;

    /// <summary>The width of one value; 0 for a mode that is not read.</summary>
    public static int Bits(int mode) => mode switch
    {
        Packed4Bit => 4,
        Int8 => 8,
        Int16 or UInt16 or Float16 => 16,
        Float32 => 32,
        _ => 0,
    };

    /// <summary>
    /// Decodes whole rows. <paramref name="stored"/> is scratch, and for floats may be the result's own bytes.
    /// </summary>
    public static void Decode(MrcHeader header, Span<byte> stored, Span<float> values)
    {
        if (header.BigEndian == BitConverter.IsLittleEndian)
        {
            SwapBytes(stored, Bits(header.Mode));
        }

        switch (header.Mode)
        {
            case Float32 when !stored.Overlaps(MemoryMarshal.AsBytes(values)):
                MemoryMarshal.Cast<byte, float>(stored).CopyTo(values);
                break;
            case Float16:
                TensorPrimitives.ConvertToSingle(MemoryMarshal.Cast<byte, Half>(stored), values);
                break;
            case Int8 when header.HasUnsignedBytes:
                TensorPrimitives.ConvertTruncating<byte, float>(stored, values);
                break;
            case Int8:
                TensorPrimitives.ConvertTruncating<sbyte, float>(MemoryMarshal.Cast<byte, sbyte>(stored), values);
                break;
            case Int16:
                TensorPrimitives.ConvertTruncating<short, float>(MemoryMarshal.Cast<byte, short>(stored), values);
                break;
            case UInt16:
                TensorPrimitives.ConvertTruncating<ushort, float>(MemoryMarshal.Cast<byte, ushort>(stored), values);
                break;
            case Packed4Bit:
                Unpack(stored, values, header.Columns);
                break;
        }
    }

    private static void SwapBytes(Span<byte> stored, int bits)
    {
        if (bits == 32)
        {
            Span<int> words = MemoryMarshal.Cast<byte, int>(stored);
            BinaryPrimitives.ReverseEndianness(words, words);
        }
        else if (bits == 16)
        {
            Span<short> words = MemoryMarshal.Cast<byte, short>(stored);
            BinaryPrimitives.ReverseEndianness(words, words);
        }
    }

    /// <summary>The low half of a byte comes first, and each row starts on a new byte.</summary>
    private static void Unpack(ReadOnlySpan<byte> stored, Span<float> values, int columns)
    {
        int rowBytes = (columns + 1) / 2;
        for (int y = 0; y < values.Length / columns; y++)
        {
            for (int x = 0; x < columns; x++)
            {
                values[y * columns + x] = (stored[y * rowBytes + x / 2] >> (4 * (x & 1))) & 0xF;
            }
        }
    }
}
