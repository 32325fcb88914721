using System.Buffers.Binary;
using System.IO.Compression;

namespace FusionBridge.Reports;

/// <summary>Writes pictures of scalar values as PNG files with a palette.</summary>
internal static class Png
{
    private const byte Transparent = ColourScale.Levels;
    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(CrcOfByte)];

    /// <summary>The values run x fastest, with the first row on top. NaN is transparent.</summary>
    public static byte[] Encode(
        ReadOnlySpan<float> values, int width, int height, float low, float high, ColourScale scale)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, width * height);

        // Each row starts with its filter type, which stays 0.
        byte[] rows = new byte[(width + 1) * height];
        float gain = high > low ? (ColourScale.Levels - 1) / (high - low) : 0;
        for (int i = 0; i < values.Length; i++)
        {
            float level = Math.Clamp((values[i] - low) * gain + 0.5f, 0, ColourScale.Levels - 1);
            rows[i + i / width + 1] = float.IsNaN(level) ? Transparent : (byte)level;
        }

        const byte BitDepth = 8, Indexed = 3;
        using var file = new MemoryStream();
        file.Write([0x89, .. "PNG\r\n\u001A\n"u8]);
        WriteChunk(file, "IHDR"u8, [.. BigEndian((uint)width), .. BigEndian((uint)height), BitDepth, Indexed, 0, 0, 0]);
        WriteChunk(file, "PLTE"u8, [.. scale.Palette(), 255, 255, 255]);
        WriteChunk(file, "tRNS"u8, [.. Enumerable.Repeat(byte.MaxValue, Transparent), 0]);
        WriteChunk(file, "IDAT"u8, Deflate(rows));
        WriteChunk(file, "IEND"u8, []);
        return file.ToArray();
    }

    public static string DataUri(byte[] png) => $"data:image/png;base64,{Convert.ToBase64String(png)}";

    private static byte[] Deflate(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            zlib.Write(bytes);
        }

        return packed.ToArray();
    }

    private static void WriteChunk(Stream file, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        byte[] body = [.. type, .. data];
        uint crc = uint.MaxValue;
        foreach (byte next in body)
        {
            crc = CrcTable[(byte)(crc ^ next)] ^ (crc >> 8);
        }

        file.Write(BigEndian((uint)data.Length));
        file.Write(body);
        file.Write(BigEndian(~crc));
    }

    private static uint CrcOfByte(int value) =>
        Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => (crc >> 1) ^ (crc % 2 * 0xEDB88320));

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
