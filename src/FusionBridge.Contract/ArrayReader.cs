using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using FusionBridge.Contract.V1;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Workflows;
using Array = FusionBridge.Contract.V1.Array;

namespace FusionBridge.Contract;

/// <summary>Reads a request's arrays, once their type, shape and length are seen to agree.</summary>
/// <param name="open">Finds the array that was uploaded, or lent, under a name.</param>
internal sealed class ArrayReader(Func<string, IBlob> open)
{
    private const int StrideBytes = 1 << 24;

    /// <summary>The values of a FLOAT64 array with so many axes, in one row.</summary>
    public double[] Numbers(string what, Array? array, int axes = 1) =>
        ReadAll<double>(what, Open(what, array, ElementType.Float64, sizeof(double), axes));

    public Complex[] ComplexNumbers(string what, Array? array) =>
        ReadAll<Complex>(what, Open(what, array, ElementType.Complex128, 2 * sizeof(double), axes: 1));

    public string[] Text(string what, Array array)
    {
        string[] lines = Encoding.UTF8.GetString(ReadAll<byte>(what, Storage(array))).Split('\n');
        return array.Shape is [long count] && count == lines.Length - 1 && lines[^1].Length == 0
            ? lines[..^1]
            : throw Refuse(what, $"has the shape {Shape(array)}, but holds {lines.Length - 1} lines");
    }

    /// <summary>The edge of a FLOAT32 cube, without reading it.</summary>
    public int CubeSize(string what, Array array)
    {
        Open(what, array, ElementType.Float32, sizeof(float), axes: 3);
        return array.Shape[0] > 0 && array.Shape.All(length => length == array.Shape[0])
            ? (int)array.Shape[0]
            : throw Refuse(what, $"must be a cube, but has the shape {Shape(array)}");
    }

    public Volume Cube(string what, Array array) => new(CubeSize(what, array), ReadAll<float>(what, Storage(array)));

    /// <summary>Square images that are read one at a time from where they are.</summary>
    public RowImages Images(Array array)
    {
        IBlob blob = Open("images", array, ElementType.Float32, sizeof(float), axes: 3);
        return array.Shape[1] == array.Shape[2] && blob.Length > 0
            ? new(new BlobImages(blob), (int)array.Shape[0], (int)array.Shape[1])
            : throw Refuse("images", $"must hold square images, but has the shape {Shape(array)}");
    }

    private static T[] ReadAll<T>(string what, IBlob blob)
        where T : unmanaged
    {
        int size = Unsafe.SizeOf<T>();
        if (blob.Length / size > System.Array.MaxLength)
        {
            throw new LimitExceededException(
                null, $"The array \"{what}\" has more than 2³¹ values.", "Give a smaller one.");
        }

        // A span of bytes ends at 2 GiB, which an array of floats may pass.
        var values = new T[blob.Length / size];
        for (long done = 0; done < blob.Length; done += StrideBytes)
        {
            int count = (int)Math.Min(StrideBytes, blob.Length - done) / size;
            blob.Read(done, MemoryMarshal.AsBytes(values.AsSpan((int)(done / size), count)));
        }

        return values;
    }

    private static string Shape(Array array) => $"({string.Join(", ", array.Shape)})";

    private static InputException Refuse(string what, string problem) =>
        Failures.BadRequest($"The array \"{what}\" {problem}.", "Mend the array.");

    private IBlob Open(string what, Array? array, ElementType type, int elementBytes, int axes)
    {
        if (array?.Type != type)
        {
            throw Refuse(what, array is null ? "is missing" : $"must be of type {type}, but is of type {array.Type}");
        }

        if (array.Shape.Count != axes || array.Shape.Any(length => length is < 0 or > int.MaxValue))
        {
            throw Refuse(what, $"must have {axes} {(axes == 1 ? "axis" : "axes")}, but has the shape {Shape(array)}");
        }

        IBlob blob = Storage(array);
        Int128 needed = array.Shape.Aggregate((Int128)elementBytes, (bytes, length) => bytes * length);
        return needed == blob.Length
            ? blob
            : throw Refuse(what, $"needs {needed} bytes for the shape {Shape(array)}, but holds {blob.Length}");
    }

    private IBlob Storage(Array array) => array.HasUploaded ? open(array.Uploaded) : new InlineBlob(array.Data.Memory);

    private sealed class InlineBlob(ReadOnlyMemory<byte> bytes) : IBlob
    {
        public long Length => bytes.Length;

        public void Read(long offset, Span<byte> destination) =>
            bytes.Span.Slice((int)offset, destination.Length).CopyTo(destination);
    }

    private sealed class BlobImages(IBlob blob) : IImageSource
    {
        public void Read(ImageAddress address, Span<float> pixels) =>
            blob.Read((long)address.Index * pixels.Length * sizeof(float), MemoryMarshal.AsBytes(pixels));

        public void Dispose()
        {
            // The blob belongs to whoever opened it.
        }
    }
}
