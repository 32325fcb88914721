using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion;

/// <summary>A cube about a map's centre, on voxels of its own. Densities keep their projections either way.</summary>
/// <param name="Edge">In the map's voxels. It may exceed the map's box.</param>
/// <param name="Size">In its own voxels.</param>
internal readonly record struct CentralCube(MapGrid Map, int Edge, int Size)
{
    /// <summary>The width of the sphere's soft rim, in the cube's voxels.</summary>
    private const double RimVoxels = 2;

    public MapGrid Grid => new MapGrid(Edge, Map.PixelSizeAngstrom).Resized(Size);

    public static CentralCube Whole(MapGrid map) => new(map, map.Size, map.Size);

    /// <summary>One that holds a sphere, with voxels of about the wanted size.</summary>
    public static CentralCube Around(MapGrid map, double radiusAngstrom, double voxelAngstrom)
    {
        int size = LineFft.FastLength((int)Math.Ceiling(2 * (radiusAngstrom / voxelAngstrom + RimVoxels)));
        return new(map, (int)Math.Round(size * voxelAngstrom / map.PixelSizeAngstrom), size);
    }

    public Volume Cut(Volume map, Workers workers) =>
        Resampling.OnGrid(map.Reboxed(Edge, workers), Grid, workers).Volume;

    /// <summary>The same with the corners flat, where a plain map holds only noise. Its own are flat already.</summary>
    public Volume CutSphere(Volume map, Workers workers)
    {
        if (this == Whole(Map))
        {
            return map;
        }

        Volume cube = Cut(map, workers);
        float[] sphere = RadialProfile.Table(cube, r => Math.Clamp((cube.Size / 2.0 - r) / RimVoxels + 0.5, 0, 1));
        RadialProfile.MultiplyAdd(cube, sphere, new float[sphere.Length], workers);
        return cube;
    }

    /// <summary>Back on the map's grid, with zeros around it.</summary>
    public Volume Paste(Volume cube, Workers workers) =>
        Resampling.OnGrid(cube, Grid.Resized(Edge), workers).Volume.Reboxed(Map.Size, workers);
}
