using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using FusionBridge.Contract.V1;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using Google.Protobuf;

namespace FusionBridge.Contract;

/// <summary>
/// An output while it is in memory. A server writes it as a file; the Python adapter lends it as it is.
/// </summary>
/// <param name="Pin">Holds the file's content from its offset on: the array, or the text.</param>
internal sealed record Product(Output Info, Action<Stream> WriteTo, Func<MemoryHandle> Pin)
{
    private const int StrideValues = 1 << 20;

    /// <summary>Makes the file's bytes before its offset.</summary>
    public Func<byte[]> Header { get; private init; } = () => [];

    private string? Words { get; init; }

    public static Product Map(string name, DensityMap map)
    {
        Product voxels = Values(name, map.Volume.Data, ElementType.Float32, map.Size, map.Size, map.Size);
        voxels.Info.OffsetBytes = MrcHeader.Bytes;
        voxels.Info.SizeBytes += MrcHeader.Bytes;
        voxels.Info.PixelSize = map.PixelSizeAngstrom;
        return voxels with { WriteTo = stream => MrcFile.Write(stream, map), Header = () => MrcFile.HeaderOf(map) };
    }

    public static Product Text(string name, string text) =>
        Values(name, Encoding.UTF8.GetBytes(text), ElementType.Unspecified) with { Words = text };

    public static Product[] Reports(string summary, string html, string json) =>
        [Text("summary.txt", summary), Text("report.html", html), Text("report.json", json)];

    public static Product Values<T>(string name, T[] values, ElementType type, params long[] shape)
        where T : unmanaged
    {
        long bytes = values.LongLength * Unsafe.SizeOf<T>();
        var info = new Output { Name = name, SizeBytes = bytes, Type = type, Shape = { shape } };
        return new(info, Write, () => values.AsMemory().Pin());

        // A span of bytes ends at 2 GiB, which an array of numbers may pass.
        void Write(Stream stream)
        {
            for (ReadOnlySpan<T> rest = values; !rest.IsEmpty; rest = rest[Math.Min(StrideValues, rest.Length)..])
            {
                stream.Write(MemoryMarshal.AsBytes(rest[..Math.Min(StrideValues, rest.Length)]));
            }
        }
    }

    public Product Reworded(Func<string, string> reword) => Words is null ? this : Text(Info.Name, reword(Words));

    /// <summary>The description together with the file itself.</summary>
    public Output WithData()
    {
        using var stream = new MemoryStream();
        WriteTo(stream);
        return new Output(Info) { Data = ByteString.CopyFrom(stream.ToArray()) };
    }
}
