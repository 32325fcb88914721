using FusionBridge.Formats;
using Microsoft.Win32.SafeHandles;

namespace FusionBridge.Particles;

/// <summary>A file of square images whose header and length have been checked.</summary>
internal abstract record ImageStack(string Path, int BoxSize, int Count)
{
    public virtual ImageGeometry Geometry => new(Path, BoxSize);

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
        if (FileKinds.Of(start, path) == FileKind.Spider)
        {
            var spider = SpiderHeader.Parse(start, path, length);
            RequireSquare(spider.Columns, spider.Rows, path);
            return new SpiderStack(path, spider);
        }

        var header = MrcHeader.Parse(start, path, length);
        RequireSquare(header.Columns, header.Rows, path);
        return new MrcStack(path, header, length);
    }

    public void Read(SafeFileHandle file, int index, Span<float> pixels)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
        ArgumentOutOfRangeException.ThrowIfNotEqual(pixels.Length, BoxSize * BoxSize, nameof(pixels));
        Decode(file, index, pixels);
    }

    public abstract void Expect(SafeFileHandle file, int index);

    protected abstract void Decode(SafeFileHandle file, int index, Span<float> pixels);

    private static void RequireSquare(int columns, int rows, string path)
    {
        if (columns != rows)
        {
            throw new InputException(
                path,
                null,
                $"Its images have {columns} x {rows} pixels, but particle images are square.",
                "Extract the particles first.");
        }
    }
}
