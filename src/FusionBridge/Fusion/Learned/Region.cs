using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Learned;

/// <summary>A block of voxels: along x, y and z, from each start up to but not including each end.</summary>
internal sealed record Region(int[] Starts, int[] Ends)
{
    public static Region Whole(int size) => new([0, 0, 0], [size, size, size]);

    /// <summary>The least block that holds all voxels above a level, with a margin. There must be one.</summary>
    public static Region Above(Volume volume, float level, int margin)
    {
        int size = volume.Size;
        int[] least = [size, size, size], most = [0, 0, 0];
        for (int i = 0; i < volume.Data.Length; i++)
        {
            for (int axis = 0, rest = i; axis < 3 && volume.Data[i] > level; axis++, rest /= size)
            {
                (least[axis], most[axis]) = (Math.Min(least[axis], rest % size), Math.Max(most[axis], rest % size));
            }
        }

        return new(
            [.. least.Select(i => Math.Max(i - margin, 0))], [.. most.Select(i => Math.Min(i + 1 + margin, size))]);
    }
}
