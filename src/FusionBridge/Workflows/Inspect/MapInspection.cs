using System.Numerics.Tensors;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Particles;
using static System.FormattableString;

namespace FusionBridge.Workflows;

/// <summary>A map or a stack of images. Lists run over x, y and z, whatever the file's axis order.</summary>
public sealed record MapInspection : Inspection
{
    public required IReadOnlyList<int> Shape { get; init; }

    public required int Mode { get; init; }

    /// <summary>Zero where the header has none.</summary>
    public required IReadOnlyList<double> VoxelSize { get; init; }

    /// <summary>Where a viewer puts the first voxel.</summary>
    public required IReadOnlyList<double> Origin { get; init; }

    /// <summary>The axes (1 for x) of the file's columns, rows and sections.</summary>
    public required IReadOnlyList<int> AxisOrder { get; init; }

    public required bool BigEndian { get; init; }

    /// <summary>Of the finite values, from the data and not the header; null if there are none.</summary>
    public required double? Mean { get; init; }

    public required double? Min { get; init; }

    public required double? Max { get; init; }

    /// <summary>The values that are NaN or infinite.</summary>
    public required long NonFinite { get; init; }

    /// <summary>Holds one section at a time, so a stack may be of any length.</summary>
    internal static MapInspection Of(MrcReader reader, CancellationToken cancellation)
    {
        MrcHeader header = reader.Header;
        RunningStatistics statistics = Measure(header.Sections, _ => reader.ReadSection(), cancellation);
        bool any = statistics.Count > 0;
        return new MapInspection
        {
            Shape = header.Shape,
            Mode = header.Mode,
            VoxelSize = [header.VoxelSizeAngstrom.X, header.VoxelSizeAngstrom.Y, header.VoxelSizeAngstrom.Z],
            Origin = [header.OriginAngstrom.X, header.OriginAngstrom.Y, header.OriginAngstrom.Z],
            AxisOrder = [.. header.Axes.Select(axis => axis + 1)],
            BigEndian = header.BigEndian,
            Mean = any ? statistics.Mean : null,
            Min = any ? statistics.Minimum : null,
            Max = any ? statistics.Maximum : null,
            NonFinite = (long)header.Columns * header.Rows * header.Sections - statistics.Count,
        };
    }

    internal static MapInspection Of(SpiderStack stack, CancellationToken cancellation)
    {
        const int LargestImage = 16384;
        float[] pixels = stack.BoxSize <= LargestImage
            ? new float[stack.BoxSize * stack.BoxSize]
            : throw new LimitExceededException(stack.Path, $"Its images are over {LargestImage} wide.", "Bin them.");
        using var images = new StackImageSource([stack]);
        RunningStatistics statistics = Measure(stack.Count, Read, cancellation);
        bool any = statistics.Count > 0;
        return new MapInspection
        {
            Shape = [stack.BoxSize, stack.BoxSize, stack.Count],
            Mode = MrcPixels.Float32,
            VoxelSize = [0, 0, 0],
            Origin = [0, 0, 0],
            AxisOrder = [1, 2, 3],
            BigEndian = stack.Header.BigEndian,
            Mean = any ? statistics.Mean : null,
            Min = any ? statistics.Minimum : null,
            Max = any ? statistics.Maximum : null,
            NonFinite = (long)pixels.Length * stack.Count - statistics.Count,
        };

        ReadOnlySpan<float> Read(int index)
        {
            images.Read(new(0, index), pixels);
            return pixels;
        }
    }

    private static RunningStatistics Measure(
        int sections, Func<int, ReadOnlySpan<float>> read, CancellationToken cancellation)
    {
        var statistics = new RunningStatistics();
        for (int s = 0; s < sections; s++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<float> section = read(s);
            statistics.Add(
                TensorPrimitives.IsFiniteAll(section) ? section : Array.FindAll(section.ToArray(), float.IsFinite));
        }

        return statistics;
    }

    private protected override IEnumerable<(string, string?)> Facts() =>
    [
        ("kind", "map or stack"),
        ("shape", string.Join(" x ", Shape)),
        ("mode", $"{Mode}, {(BigEndian ? "big" : "little")}-endian, axis order {string.Join(' ', AxisOrder)}"),
        ("voxel size", VoxelSize.Max() == 0 ? "not given" : string.Join(" x ", VoxelSize.Select(a => Angstrom(a)))),
        ("origin", string.Join(", ", Origin.Select(position => Angstrom(position)))),
        ("values", Mean is null ? null : Invariant($"{Min:G6} to {Max:G6}, mean {Mean:G6}")),
        ("not finite", NonFinite == 0 ? null : $"{NonFinite}"),
    ];
}
