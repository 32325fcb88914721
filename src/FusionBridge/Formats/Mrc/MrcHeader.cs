using System.Buffers.Binary;
using FusionBridge.Numerics;

namespace FusionBridge.Formats;

/// <summary>What the first 1024 bytes of an MRC or CCP4 file say, checked against the file's length.</summary>
internal sealed class MrcHeader
{
    public const int Bytes = 1024;
    private const int ImodStamp = 1146047817;
    private readonly int[] _words = new int[MrcWord.LabelCount + 1];

    private MrcHeader(ReadOnlySpan<byte> bytes, bool bigEndian)
    {
        BigEndian = bigEndian;
        for (int i = 0; i < _words.Length; i++)
        {
            ReadOnlySpan<byte> word = bytes[(4 * i)..];
            _words[i] = bigEndian
                ? BinaryPrimitives.ReadInt32BigEndian(word)
                : BinaryPrimitives.ReadInt32LittleEndian(word);
        }
    }

    public bool BigEndian { get; }

    public int Columns => _words[MrcWord.Counts];

    public int Rows => _words[MrcWord.Counts + 1];

    public int Sections => _words[MrcWord.Counts + 2];

    public int Mode => _words[MrcWord.Mode];

    /// <summary>MRC2014's bytes are signed. IMOD's are not, unless a flag beside its stamp says so.</summary>
    public bool HasUnsignedBytes => _words[MrcWord.ImodStamp] == ImodStamp && (_words[MrcWord.ImodFlags] & 1) == 0;

    public long DataOffset => Bytes + (long)_words[MrcWord.ExtendedBytes];

    /// <summary>Rows of 4-bit pixels are padded to whole bytes.</summary>
    public long SectionBytes => ((long)Columns * MrcPixels.Bits(Mode) + 7) / 8 * Rows;

    public long FileBytes => DataOffset + SectionBytes * Sections;

    /// <summary>The axis (0 for x) along which columns, rows and sections run.</summary>
    public int[] Axes => HasValidAxes ? [.. AxisWords.Select(axis => axis - 1)] : [0, 1, 2];

    /// <summary>Old programs leave the axis order at zero, which means x, y, z.</summary>
    public bool HasValidAxes => AxisWords.Order().SequenceEqual([1, 2, 3]);

    public int[] AxisWords => _words[MrcWord.Axes..(MrcWord.Axes + 3)];

    /// <summary>The voxels along x, y and z.</summary>
    public int[] Shape => InSpaceOrder(MrcWord.Counts);

    /// <summary>Along x, y and z; zero where the header has no usable size.</summary>
    public Vector3D VoxelSizeAngstrom => new(VoxelSize(0), VoxelSize(1), VoxelSize(2));

    /// <summary>Where the first voxel lies: the origin field or, if that is zero, the start indices.</summary>
    public Vector3D OriginAngstrom
    {
        get
        {
            var origin = new Vector3D(Real(MrcWord.Origin), Real(MrcWord.Origin + 1), Real(MrcWord.Origin + 2));
            int[] start = InSpaceOrder(MrcWord.Starts);
            return origin != default
                ? origin
                : new(start[0] * VoxelSize(0), start[1] * VoxelSize(1), start[2] * VoxelSize(2));
        }
    }

    /// <summary>A crystal's cell, whose axes are not at right angles. Many programs leave the angles at zero.</summary>
    public bool IsSkewed =>
        Enumerable.Range(MrcWord.CellAngles, 3).Select(Real).Any(a => a > 1 && Math.Abs(a - 90) > 0.01);

    private double Voxels => (double)Columns * Rows * Sections;

    private bool HasSize => Columns > 0 && Rows > 0 && Sections > 0 && Voxels < 1e17;

    /// <summary>Whether these bytes could start an MRC file. No text can: a mode holds NUL bytes in pairs.</summary>
    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start.Length >= 16 && start[12..16] is [_, 0, 0, 0] or [0, 0, 0, _];

    /// <summary>Whether they have MRC2014's tag too, which old programs leave out.</summary>
    public static bool HasTag(ReadOnlySpan<byte> start) =>
        Recognises(start) && start.Length > 4 * MrcWord.Tag && start[(4 * MrcWord.Tag)..].StartsWith("MAP "u8);

    /// <param name="fileBytes">The file's length, where it is known.</param>
    public static MrcHeader Parse(ReadOnlySpan<byte> bytes, string path, long? fileBytes)
    {
        FileKinds.RequireMrc(bytes, path);
        if (bytes.Length < Bytes)
        {
            throw new InputException(
                path,
                null,
                $"It has {bytes.Length} bytes, but an MRC header alone has {Bytes}.",
                "Check that this is a whole MRC file.");
        }

        // Machine stamps are too often wrong to be believed. In the wrong byte order, small numbers become huge.
        MrcHeader header = new[] { new MrcHeader(bytes, bigEndian: false), new MrcHeader(bytes, bigEndian: true) }
            .Where(candidate => candidate.HasSize && candidate.Mode is >= 0 and < 256)
            .MinBy(candidate => candidate.Voxels)
            ?? throw new InputException(
                path,
                "byte 0",
                "Its header has no valid size and mode in either byte order.",
                "Check that this is an MRC file with data in it.");
        if (MrcPixels.Bits(header.Mode) == 0)
        {
            throw new InputException(
                path,
                "byte 12",
                $"Its mode is {header.Mode}, but only 0, 1, 2, 6, 12 and 101 hold real values.",
                "Save it as 32-bit floats (mode 2).");
        }

        if (header.DataOffset < Bytes)
        {
            throw new InputException(
                path, "byte 92", "Its extended header has a negative length.", "Write the file again.");
        }

        return fileBytes < header.FileBytes ? throw header.CutShort(path, fileBytes.Value) : header;
    }

    public InputException CutShort(string path, long fileBytes) => new(
        path,
        $"byte {fileBytes}",
        $"Its header promises {Columns} x {Rows} x {Sections} values of mode {Mode}, which takes {FileBytes} bytes, "
        + $"but the file ends after {fileBytes}.",
        "It was probably cut short: copy or write it again.");

    /// <summary>Spare data hint at a wrong size, mode or extended length in the header.</summary>
    public void WarnOfSpareBytes(string path, long? fileBytes, NoticeLog notices)
    {
        if (fileBytes > FileBytes)
        {
            notices.Warn(
                $"{path} has {fileBytes} bytes, but its header accounts for only {FileBytes}. The rest is ignored.");
        }
    }

    private double Real(int word) => BitConverter.Int32BitsToSingle(_words[word]) is var x && float.IsFinite(x) ? x : 0;

    private double VoxelSize(int axis)
    {
        int intervals = _words[MrcWord.Intervals + axis] is > 0 and var given ? given : Shape[axis];

        // Seven digits are all that the header's floats hold: 3.54 should not come back as 3.5399999619.
        double size = Real(MrcWord.Cell + axis) / intervals;
        return size is > 1e-6 and < 1e9 ? (double)(decimal)(float)size : 0;
    }

    private int[] InSpaceOrder(int firstWord)
    {
        int[] values = _words[firstWord..(firstWord + 3)];
        Array.Sort(Axes, values);
        return values;
    }
}

/// <summary>The positions of an MRC2014 header's fields, in 4-byte words.</summary>
internal static class MrcWord
{
    public const int Counts = 0, Mode = 3, Starts = 4, Intervals = 7, Cell = 10, CellAngles = 13, Axes = 16;
    public const int Minimum = 19, Maximum = 20, Mean = 21, SpaceGroup = 22, ExtendedBytes = 23, Version = 27;
    public const int ImodStamp = 38, ImodFlags = 39;
    public const int Origin = 49, Tag = 52, Stamp = 53, Deviation = 54, LabelCount = 55, Labels = 56;
}
