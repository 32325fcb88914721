using System.Buffers.Binary;

namespace FusionBridge.Formats;

/// <summary>
/// The header of a SPIDER file, as Xmipp and Scipion write too. All its fields are floats, in either byte order. A
/// stack has one header for the whole, and then one of the same length before each image.
/// </summary>
/// <param name="Count">The images of a stack; 1 for a file that is none.</param>
internal sealed record SpiderHeader(int Columns, int Rows, int Count, int Bytes, bool IsStack, bool BigEndian)
{
    // Positions in floats, counted from 0. SPIDER's manual counts from 1.
    private const int SlicesWord = 0, RowsWord = 1, FormWord = 4, ColumnsWord = 11, RecordsWord = 12;
    private const int HeaderBytesWord = 21, RecordBytesWord = 22, StackWord = 23, HighestImageWord = 25;
    private const int RealImage = 1, MostWhole = 1 << 24;

    public long ImageBytes => (long)Columns * Rows * sizeof(float);

    public static bool Recognises(ReadOnlySpan<byte> start) => Words(start, false) is not null
        || Words(start, true) is not null;

    /// <param name="start">Bytes that <see cref="Recognises"/> accepts.</param>
    public static SpiderHeader Parse(ReadOnlySpan<byte> start, string path, long fileBytes)
    {
        bool bigEndian = Words(start, false) is null;
        float[] words = Words(start, bigEndian)!;
        string? other = words[SlicesWord] != 1 ? "volume"
            : words[FormWord] != RealImage ? "Fourier transform"
            : words[StackWord] < 0 ? "indexed stack"
            : null;
        if (other is not null)
        {
            throw new InputException(
                path,
                null,
                $"This is a SPIDER {other}, and of that format only plain stacks of images are read.",
                "Convert it to MRC, with relion_image_handler or SPIDER's CP TO MRC.");
        }

        bool isStack = words[StackWord] > 0;
        int count = isStack ? (int)words[HighestImageWord] : 1;
        var header = new SpiderHeader(
            (int)words[ColumnsWord], (int)words[RowsWord], count, (int)words[HeaderBytesWord], isStack, bigEndian);
        double needed = (double)count * (header.Bytes + header.ImageBytes) + (isStack ? header.Bytes : 0);
        return count > 0 && needed <= fileBytes ? header : throw header.CutShort(path, fileBytes);
    }

    public long OffsetOf(int index) => IsStack ? 2L * Bytes + index * (Bytes + ImageBytes) : Bytes;

    public InputException CutShort(string path, long fileBytes) => new(
        path,
        $"byte {fileBytes}",
        $"Its SPIDER header promises {Count} images of {Columns} x {Rows} pixels, but the file ends here.",
        "It was probably cut short: copy or write it again.");

    /// <summary>Null unless the lengths that the header gives twice over agree in this byte order.</summary>
    private static float[]? Words(ReadOnlySpan<byte> start, bool bigEndian)
    {
        float[] words = new float[HighestImageWord + 1];
        for (int i = 0; i < words.Length && start.Length >= sizeof(float) * words.Length; i++)
        {
            ReadOnlySpan<byte> word = start[(sizeof(float) * i)..];
            words[i] = bigEndian
                ? BinaryPrimitives.ReadSingleBigEndian(word)
                : BinaryPrimitives.ReadSingleLittleEndian(word);
        }

        int[] lengths = [RowsWord, ColumnsWord, RecordsWord, HeaderBytesWord];
        return lengths.All(word => words[word] is >= 1 and <= MostWhole && float.IsInteger(words[word]))
            && words[RecordBytesWord] == sizeof(float) * words[ColumnsWord]
            && words[HeaderBytesWord] == words[RecordsWord] * words[RecordBytesWord]
                ? words
                : null;
    }
}
