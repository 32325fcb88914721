using System.Buffers.Binary;
using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Win32.SafeHandles;

namespace FusionBridge.Formats;

/// <summary>
/// A NumPy .npy file that holds a list of records, as cryoSPARC's .cs files do. Records stay on disk.
/// </summary>
internal sealed partial class NpyFile : IDisposable
{
    private const int MaxHeaderBytes = 1 << 20, MaxRecordBytes = 1 << 20, WindowBytes = 1 << 16;
    private readonly SafeFileHandle _file;
    private readonly Dictionary<string, NpyField> _fields = [];
    private readonly byte[] _window;
    private readonly long _dataOffset;
    private int _recordBytes, _windowFirst, _windowCount;

    private NpyFile(SafeFileHandle file, string path)
    {
        (_file, Path) = (file, path);
        byte[] start = new byte[MaxHeaderBytes];
        int length = InputFile.ReadAt(file, path, 0, start);

        // Version 1 gives the length of its header in two bytes, and later versions in four.
        (int from, long size) = start[6] == 1
            ? (10, BinaryPrimitives.ReadUInt16LittleEndian(start.AsSpan(8)))
            : (12, BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(8)));
        _dataOffset = from + size;
        if (!Recognises(start) || _dataOffset > length)
        {
            throw Damaged("It has no whole NumPy header; it may be packed or cut short.");
        }

        long count = ParseHeader(TextInput.Decode(start.AsSpan(from, (int)size)));
        long needed = _dataOffset + count * _recordBytes, actual = RandomAccess.GetLength(file);
        if (actual < needed)
        {
            throw Damaged(
                $"Its header promises {count} records, which takes {needed} bytes, but the file ends after {actual}.");
        }

        Count = count <= InputLimits.Particles ? (int)count : throw new LimitExceededException(
            path, $"It has {count} particles; the limit is {InputLimits.Particles}.", "Select a subset.");
        _window = new byte[Math.Max(WindowBytes, _recordBytes)];
    }

    public string Path { get; }

    public int Count { get; }

    public IEnumerable<string> FieldNames => _fields.Keys;

    public static bool Recognises(ReadOnlySpan<byte> start) => start is [0x93, ..] && start[1..].StartsWith("NUMPY"u8);

    public static NpyFile Open(string path)
    {
        SafeFileHandle file = InputFile.OpenHandle(path);
        try
        {
            return new NpyFile(file, path);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public NpyField? Field(string name) => _fields.GetValueOrDefault(name);

    /// <summary>A record's bytes, valid until the next call. Reading in order is fastest.</summary>
    public ReadOnlySpan<byte> Record(int index)
    {
        if (index < _windowFirst || index >= _windowFirst + _windowCount)
        {
            bool inOrder = index == _windowFirst + _windowCount;
            (_windowFirst, _windowCount) =
                (index, inOrder ? Math.Min(_window.Length / _recordBytes, Count - index) : 1);
            Span<byte> bytes = _window.AsSpan(0, _windowCount * _recordBytes);
            if (InputFile.ReadAt(_file, Path, _dataOffset + (long)index * _recordBytes, bytes) < bytes.Length)
            {
                throw Damaged("It shrank while it was read.");
            }
        }

        return _window.AsSpan((index - _windowFirst) * _recordBytes, _recordBytes);
    }

    public InputException Damaged(string problem) =>
        new(Path, null, problem, "Give a particle .cs file as cryoSPARC wrote it, or export it again.");

    public void Dispose() => _file.Dispose();

    /// <summary>The header is a Python literal. Nothing of it is run, and pickled objects are refused.</summary>
    private long ParseHeader(string header)
    {
        Match list = FieldList().Match(header), shape = Shape().Match(header);
        int at = list.Index + list.Length;
        for (Match field; list.Success && (field = FieldEntry().Match(header, at)).Success; at += field.Length)
        {
            char kind = field.Groups["kind"].Value[0];
            long itemBytes = Number(field.Groups["size"]) * (kind == 'U' ? 4 : 1);
            double elements =
                field.Groups["length"].Captures.Aggregate(1.0, (product, length) => product * Number(length));
            if (itemBytes > MaxRecordBytes || elements > MaxRecordBytes
                || _recordBytes + itemBytes * elements > MaxRecordBytes)
            {
                throw Damaged($"Its records are longer than {MaxRecordBytes} bytes.");
            }

            string name = field.Groups["name"].Value;
            _fields[name] = new NpyField(
                name, kind, field.Groups["order"].Value == ">", _recordBytes, (int)itemBytes, (int)elements);
            _recordBytes += (int)(itemBytes * elements);
        }

        return _recordBytes > 0 && header.AsSpan(at).StartsWith("]") && shape.Success
            ? Number(shape.Groups[1])
            : throw Damaged("It is a NumPy file, but no list of records with plain numbers and text in named fields.");

        static long Number(Capture digits) => long.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"'descr': *\[")]
    private static partial Regex FieldList();

    // As in ('blob/shape', '<u4', (2,)). Python 2 wrote u'name' and 2L.
    [GeneratedRegex(@"\G\(u?'(?<name>[^']*)', *u?'(?<order>[<>|=])(?<kind>[fiubSUV])(?<size>[0-9]{1,9})'"
        + @"(, *\(((?<length>[0-9]{1,9})L?(, *|(?=\)))){0,8}\))?\),? *")]
    private static partial Regex FieldEntry();

    [GeneratedRegex(@"'shape': *\(([0-9]{1,12})L?,\)")]
    private static partial Regex Shape();
}
