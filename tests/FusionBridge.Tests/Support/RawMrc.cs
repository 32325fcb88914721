using System.IO.Compression;

namespace FusionBridge.Tests.Support;

/// <summary>
/// Writes MRC files byte by byte, in all the forms that other programs do. It shares no code with the product.
/// </summary>
/// <param name="Values">In the file's order.</param>
internal sealed record RawMrc(int Columns, int Rows, int Sections, float[] Values)
{
    public int Mode { get; init; } = 2;

    public bool BigEndian { get; init; }

    public float VoxelSize { get; init; } = 2;

    public int[] Axes { get; init; } = [1, 2, 3];

    public int ExtendedBytes { get; init; }

    /// <summary>Header words to overwrite, by their byte offset: each an int or a float.</summary>
    public (int Offset, object Value)[] Patches { get; init; } = [];

    /// <summary>Whole numbers from 0 to 15, which every mode holds exactly.</summary>
    public static RawMrc Random(int columns, int rows, int sections, int seed = 1)
    {
        var random = new Random(seed);
        return new(
            columns,
            rows,
            sections,
            [.. Enumerable.Range(0, columns * rows * sections).Select(_ => (float)random.Next(16))]);
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    public string Save(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, ToBytes());
        return path;
    }

    /// <summary>The same images as a SPIDER stack, whose header is whole rows of floats and at least 256.</summary>
    public byte[] ToSpider()
    {
        int records = (256 + Columns - 1) / Columns;
        IEnumerable<float> images = Values.Chunk(Columns * Rows).SelectMany((image, i) => Header(i + 1).Concat(image));
        IEnumerable<byte[]> floats = Header(0).Concat(images).Select(BitConverter.GetBytes);
        return [.. floats.SelectMany(bytes => BigEndian ? Enumerable.Reverse(bytes) : bytes)];

        float[] Header(int image)
        {
            float[] words = new float[records * Columns];
            (words[0], words[1], words[4], words[11], words[12]) = (1, Rows, 1, Columns, records);
            (words[21], words[22], words[26]) = (4 * words.Length, 4 * Columns, image);
            (words[23], words[25]) = image == 0 ? (2, Sections) : (0, 0);
            return words;
        }
    }

    public byte[] ToBytes()
    {
        byte[] header = new byte[1024];
        int[] counts = [Columns, Rows, Sections];
        for (int i = 0; i < 3; i++)
        {
            int axis = Axes[i] - 1;
            Put(4 * i, counts[i]);
            Put(28 + 4 * axis, counts[i]);
            Put(40 + 4 * axis, counts[i] * VoxelSize);
            Put(52 + 4 * i, 90f);
            Put(64 + 4 * i, Axes[i]);
        }

        Put(12, Mode);
        Put(92, ExtendedBytes);
        "MAP "u8.CopyTo(header.AsSpan(208));
        header[212] = header[213] = BigEndian ? (byte)0x11 : (byte)0x44;
        Array.ForEach(Patches, patch => Put(patch.Offset, patch.Value));
        IEnumerable<byte> data = Mode == 101
            ? Values.Chunk(Columns).SelectMany(row => row.Chunk(2))
                .Select(pair => (byte)(pair[0] + 16 * pair.ElementAtOrDefault(1)))
            : Values.SelectMany(Encode);
        return [.. header, .. Enumerable.Repeat((byte)0xAB, ExtendedBytes), .. data];

        void Put(int offset, object value)
        {
            int word = value as int? ?? BitConverter.SingleToInt32Bits((float)value);
            Ordered(BitConverter.GetBytes(word)).CopyTo(header, offset);
        }
    }

    private byte[] Encode(float value) => Ordered(Mode switch
    {
        0 => [(byte)(sbyte)value],
        1 => BitConverter.GetBytes((short)value),
        6 => BitConverter.GetBytes((ushort)value),
        12 => BitConverter.GetBytes((Half)value),
        _ => BitConverter.GetBytes(value),
    });

    private byte[] Ordered(byte[] bytes) => BigEndian ? [.. Enumerable.Reverse(bytes)] : bytes;
}
