using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// Where the particle may be: within a sphere about the box's centre, and within a mask if there is one.
/// </summary>
internal sealed record Support(double RadiusAngstrom, DensityMap? Mask = null)
{
    /// <summary>The voxels of a mask that are above zero.</summary>
    public static Support Within(DensityMap mask) =>
        new(Reach(mask.Volume, 0) * mask.PixelSizeAngstrom + mask.PixelSizeAngstrom, mask);

    /// <summary>The distance from the centre, in voxels, of the farthest voxel above a level.</summary>
    public static double Reach(Volume volume, float level)
    {
        int farthest = 0, centre = volume.Centre;
        for (int z = 0; z < volume.Size; z++)
        {
            for (int y = 0; y < volume.Size; y++)
            {
                Span<float> row = volume.Row(y, z);
                for (int x = 0; x < row.Length; x++)
                {
                    if (row[x] > level)
                    {
                        farthest = Math.Max(
                            farthest,
                            (x - centre) * (x - centre) + (y - centre) * (y - centre) + (z - centre) * (z - centre));
                    }
                }
            }
        }

        return Math.Sqrt(farthest);
    }

    /// <summary>Positive inside, zero outside.</summary>
    public Volume On(SolverGrid grid, Workers workers)
    {
        var inside = new Volume(grid.Extent, workers);
        if (Mask is null)
        {
            Array.Fill(inside.Data, 1);
        }
        else
        {
            inside = VolumeSampling.Rescaled(
                Mask.Volume, grid.Extent, grid.PixelSizeAngstrom / Mask.PixelSizeAngstrom, workers);
        }

        double radius = Math.Min(RadiusAngstrom / grid.PixelSizeAngstrom, grid.MaxRadiusVoxels);
        RadialProfile.MultiplyAdd(
            inside,
            RadialProfile.Table(inside, r => r <= radius ? 1 : 0),
            RadialProfile.Table(inside, _ => 0),
            workers);
        return inside;
    }
}
