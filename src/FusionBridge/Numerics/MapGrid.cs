namespace FusionBridge.Numerics;

/// <summary>A cubic grid of voxels, without its values.</summary>
internal readonly record struct MapGrid(int Size, double PixelSizeAngstrom)
{
    public double WidthAngstrom => Size * PixelSizeAngstrom;

    /// <summary>The same width in another number of voxels.</summary>
    public MapGrid Resized(int size) => new(size, WidthAngstrom / size);
}
