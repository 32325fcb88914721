using System.Text;

namespace FusionBridge.Formats;

/// <summary>One field of a NumPy record: a number, a fixed-size array of numbers, or text.</summary>
/// <param name="Kind">NumPy's letter: f, i, u or b for numbers, S or U for text, V for padding.</param>
/// <param name="ItemBytes">The size of one element.</param>
internal sealed record NpyField(string Name, char Kind, bool BigEndian, int Offset, int ItemBytes, int Elements)
{
    public bool IsText => Kind is 'S' or 'U';

    public bool IsNumber => (Kind, ItemBytes) is ('f', 2 or 4 or 8) or ('i' or 'u' or 'b', 1 or 2 or 4 or 8);

    /// <summary>An element's bits, which for a 64-bit id hold more digits than a double.</summary>
    public ulong Bits(ReadOnlySpan<byte> record, int element = 0)
    {
        ReadOnlySpan<byte> bytes = record.Slice(Offset + element * ItemBytes, ItemBytes);
        ulong bits = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            bits = (bits << 8) | bytes[BigEndian ? i : bytes.Length - 1 - i];
        }

        return bits;
    }

    public double Number(ReadOnlySpan<byte> record, int element = 0)
    {
        ulong bits = Bits(record, element);
        int unused = 64 - 8 * ItemBytes;
        return (Kind, ItemBytes) switch
        {
            ('f', 2) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            ('f', _) => BitConverter.UInt64BitsToDouble(bits),
            ('i', _) => (long)(bits << unused) >> unused,
            _ => bits,
        };
    }

    public string Text(ReadOnlySpan<byte> record)
    {
        ReadOnlySpan<byte> bytes = record.Slice(Offset, ItemBytes);
        return Kind == 'S'
            ? TextInput.Decode(bytes.TrimEnd((byte)0))
            : new UTF32Encoding(BigEndian, byteOrderMark: false).GetString(bytes).TrimEnd('\0');
    }
}
