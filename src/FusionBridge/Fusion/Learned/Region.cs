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
        for (int z = 0; z < size; z++)
        {
            for (int y = 0; y < size; y++)
            {
                ReadOnlySpan<float> row = volume.Row(y, z);
                for (int x = 0; x < size; x++)
                {
                    if (row[x] > level)
                    {
                        Include(0, x);
                        Include(1, y);
                        Include(2, z);
                    }
                }
            }
        }

        return new(
            [.. least.Select(i => Math.Max(i - margin, 0))], [.. most.Select(i => Math.Min(i + 1 + margin, size))]);

        void Include(int axis, int at) =>
            (least[axis], most[axis]) = (Math.Min(least[axis], at), Math.Max(most[axis], at));
    }
}
