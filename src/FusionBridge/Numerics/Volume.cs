namespace FusionBridge.Numerics;

/// <summary>A cube of real values. x runs fastest, and the centre is at index Size / 2 on each axis.</summary>
public sealed class Volume
{
    public Volume(int size)
        : this(size, HugePages.Zeros(checked(size * size * size)))
    {
    }

    /// <summary>Wraps <paramref name="data"/> without copying it.</summary>
    public Volume(int size, float[] data)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        ArgumentOutOfRangeException.ThrowIfNotEqual(data.LongLength, (long)size * size * size);
        Size = size;
        Data = data;
    }

    /// <summary>Zeros, with the cost of their page faults shared among threads.</summary>
    internal Volume(int size, Workers workers)
        : this(size, HugePages.Zeros(checked(size * size * size), workers))
    {
    }

    public int Size { get; }

    public int Centre => Size / 2;

    public float[] Data { get; }

    public ref float this[int x, int y, int z] => ref Data[(z * Size + y) * Size + x];

    public Span<float> Row(int y, int z) => Data.AsSpan((z * Size + y) * Size, Size);

    public Span<float> Plane(int z) => Data.AsSpan(z * Size * Size, Size * Size);

    public Volume Clone() => Clone(new Workers(1));

    internal Volume Clone(Workers workers)
    {
        var copy = new Volume(Size, HugePages.Uninitialised(Data.Length));
        workers.InRuns(Size, z => Plane(z).CopyTo(copy.Plane(z)));
        return copy;
    }

    /// <summary>The same voxels about the same centre in another box: cropped, or padded with zeros.</summary>
    public Volume Reboxed(int size) => Reboxed(size, new Workers(1));

    internal Volume Reboxed(int size, Workers workers)
    {
        var result = new Volume(size, workers);
        int common = Math.Min(result.Size, Size);
        int from = Centre - common / 2, to = result.Centre - common / 2;
        workers.For(common, z =>
        {
            for (int y = 0; y < common; y++)
            {
                Row(from + y, from + z).Slice(from, common).CopyTo(result.Row(to + y, to + z)[to..]);
            }
        });
        return result;
    }
}
