using FusionBridge.Numerics;

namespace FusionBridge.Formats;

/// <summary>The values of an MRC file of any shape. x runs fastest, whatever the file's axis order.</summary>
/// <param name="VoxelSizeAngstrom">Zero where the file has no usable size.</param>
/// <param name="OriginAngstrom">Where a viewer puts the first voxel.</param>
public sealed record MrcGrid(
    int SizeX, int SizeY, int SizeZ, float[] Data, Vector3D VoxelSizeAngstrom, Vector3D OriginAngstrom)
{
    public bool IsCubic => SizeX == SizeY && SizeY == SizeZ;

    /// <summary>The same voxels about the same centre in the smallest cube, padded with zeros.</summary>
    internal Volume ToCube()
    {
        if (IsCubic)
        {
            return new Volume(SizeX, Data);
        }

        var cube = new Volume(Math.Max(SizeX, Math.Max(SizeY, SizeZ)));
        (int x0, int y0, int z0) = (cube.Centre - SizeX / 2, cube.Centre - SizeY / 2, cube.Centre - SizeZ / 2);
        for (int z = 0; z < SizeZ; z++)
        {
            for (int y = 0; y < SizeY; y++)
            {
                Data.AsSpan((z * SizeY + y) * SizeX, SizeX).CopyTo(cube.Row(y0 + y, z0 + z)[x0..]);
            }
        }

        return cube;
    }
}
