using System.IO.Compression;
using Microsoft.Win32.SafeHandles;

namespace FusionBridge.Formats;

/// <summary>Opens input files, and turns whatever the operating system says of them into input errors.</summary>
internal static class InputFile
{
    // Without this switch .NET takes a gzip file that was cut short for a whole one.
    static InputFile() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    public static SafeFileHandle OpenHandle(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new MissingInputException(path, null, "There is no such file.", "Check the path.");
        }
        catch (UnauthorizedAccessException) when (Directory.Exists(path))
        {
            throw new InputException(path, null, "This is a folder, not a file.", "Name a file in it.");
        }
        catch (Exception e) when (IsReadFailure(e))
        {
            throw Unreadable(path, e);
        }
    }

    /// <summary>Opens a file or a pipe for one pass from its start, unpacking it if it is gzipped.</summary>
    public static PeekableStream Open(string path) =>
        Unpack(new FileStream(OpenHandle(path), FileAccess.Read, 0), path);

    /// <summary>Takes over a stream, and unpacks it if it is gzipped.</summary>
    public static PeekableStream Unpack(Stream source, string name)
    {
        var raw = new PeekableStream(source, name, source.CanSeek ? source.Length - source.Position : null);
        try
        {
            return IsGzip(raw.Peek(3)) ? new(new GZipStream(raw, CompressionMode.Decompress), name, null) : raw;
        }
        catch
        {
            raw.Dispose();
            throw;
        }
    }

    /// <summary>Fills the span from an offset, unless the file ends first, and counts the bytes read.</summary>
    public static int ReadAt(SafeFileHandle file, string path, long offset, Span<byte> bytes)
    {
        try
        {
            int total = 0;
            while (total < bytes.Length && RandomAccess.Read(file, bytes[total..], offset + total) is > 0 and var read)
            {
                total += read;
            }

            return total;
        }
        catch (Exception e) when (IsReadFailure(e) || e is NotSupportedException)
        {
            throw Unreadable(path, e);
        }
    }

    /// <summary>A folder's files that match a pattern, in a fixed order.</summary>
    public static string[] List(string folder, string pattern)
    {
        try
        {
            return [.. Directory.EnumerateFiles(folder, pattern).Order(StringComparer.Ordinal)];
        }
        catch (Exception e) when (IsReadFailure(e))
        {
            throw Unreadable(folder, e);
        }
    }

    public static bool IsGzip(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, 0x08, ..];

    public static bool IsReadFailure(Exception e) =>
        e is IOException or UnauthorizedAccessException or InvalidDataException;

    public static InputException Unreadable(string path, Exception cause) => cause is InvalidDataException
        ? new(path, null, "Its gzip data are damaged or cut short.", "Copy or download the file again.", cause)
        : new(
            path, null, $"Cannot be read: {cause.Message.TrimEnd('.')}.", "Check its permissions and its disk.", cause);
}
