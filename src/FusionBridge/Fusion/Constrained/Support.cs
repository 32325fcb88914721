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

    /// <summary>The sphere's radius in a grid's voxels, as far as the grid has room.</summary>
    public double RadiusOn(SolverGrid grid) => Math.Min(RadiusAngstrom / grid.PixelSizeAngstrom, grid.MaxRadiusVoxels);

    /// <summary>Positive inside, zero outside.</summary>
    public Volume On(SolverGrid grid, Workers workers)
    {
        var inside = new Volume(grid.Extent, workers);
        workers.For(grid.Extent, z => Draw(grid, z, inside.Plane(z)));
        return inside;
    }

    /// <summary>Writes one plane of what <see cref="On"/> gives.</summary>
    public void Draw(SolverGrid grid, int z, Span<float> plane)
    {
        int size = grid.Extent;
        plane.Fill(Mask is null ? 1 : 0);
        if (Mask is not null)
        {
            double step = grid.PixelSizeAngstrom / Mask.PixelSizeAngstrom;
            VolumeSampling.AddRescaledPlane(Mask.Volume, size, step, z, plane);
        }

        for (int y = 0; y < size; y++)
        {
            (int start, int end) = BallRows.Chord(size, RadiusOn(grid), y, z);
            plane.Slice(y * size, start).Clear();
            plane[(y * size + end)..((y + 1) * size)].Clear();
        }
    }

    /// <summary>Empties a volume outside the support.</summary>
    public void Confine(Volume volume, double pixelSizeAngstrom, Workers workers)
    {
        var grid = new SolverGrid(volume.Size, volume.Size, pixelSizeAngstrom);
        workers.For(volume.Size, () => new float[volume.Size * volume.Size], (z, inside) =>
        {
            Draw(grid, z, inside);
            Span<float> plane = volume.Plane(z);
            for (int i = 0; i < inside.Length; i++)
            {
                plane[i] = inside[i] > 0 ? plane[i] : 0;
            }
        });
    }
}
