namespace FusionBridge.Numerics;

/// <summary>A volume with its physical scale.</summary>
public sealed record DensityMap(Volume Volume, double PixelSizeAngstrom)
{
    public int Size => Volume.Size;

    public double WidthAngstrom => Size * PixelSizeAngstrom;
}
