using System.Runtime.InteropServices;
using FusionBridge.Numerics;

namespace FusionBridge.Formats;

/// <summary>Makes the MRC2014 header for 32-bit floats in this machine's byte order.</summary>
internal static class MrcHeaderWriter
{
    private const int StackGroup = 0, VolumeGroup = 1, LabelBytes = 80;

    public static byte[] ForVolume(int size, double pixelSizeAngstrom, RunningStatistics statistics) =>
        Make([size, size, size], [size, size, size], VolumeGroup, pixelSizeAngstrom, statistics);

    public static byte[] ForStack(int size, int images, double pixelSizeAngstrom, RunningStatistics statistics) =>
        Make([size, size, images], [size, size, 1], StackGroup, pixelSizeAngstrom, statistics);

    private static byte[] Make(
        int[] counts, int[] intervals, int spaceGroup, double pixelSize, RunningStatistics statistics)
    {
        byte[] header = new byte[MrcHeader.Bytes];
        Span<int> integers = MemoryMarshal.Cast<byte, int>(header.AsSpan());
        Span<float> reals = MemoryMarshal.Cast<byte, float>(header.AsSpan());
        for (int axis = 0; axis < 3; axis++)
        {
            integers[MrcWord.Counts + axis] = counts[axis];
            integers[MrcWord.Intervals + axis] = intervals[axis];
            integers[MrcWord.Axes + axis] = axis + 1;
            reals[MrcWord.Cell + axis] = (float)(intervals[axis] * pixelSize);
            reals[MrcWord.CellAngles + axis] = 90;
        }

        integers[MrcWord.Mode] = MrcPixels.Float32;
        integers[MrcWord.SpaceGroup] = spaceGroup;
        integers[MrcWord.Version] = 20140;
        integers[MrcWord.LabelCount] = 1;

        // The standard marks statistics as unknown by a maximum below the minimum, a mean below both and a negative
        // deviation.
        (reals[MrcWord.Minimum], reals[MrcWord.Maximum], reals[MrcWord.Mean], reals[MrcWord.Deviation]) =
            double.IsFinite(statistics.Mean)
                ? (statistics.Minimum, statistics.Maximum, (float)statistics.Mean, (float)statistics.Deviation)
                : (0, -1, -2, -1);
        "MAP "u8.CopyTo(header.AsSpan(4 * MrcWord.Tag));
        header.AsSpan(4 * MrcWord.Stamp, 2).Fill(BitConverter.IsLittleEndian ? (byte)0x44 : (byte)0x11);
        header.AsSpan(4 * MrcWord.Labels, LabelBytes).Fill((byte)' ');
        "FusionBridge"u8.CopyTo(header.AsSpan(4 * MrcWord.Labels));
        return header;
    }
}
