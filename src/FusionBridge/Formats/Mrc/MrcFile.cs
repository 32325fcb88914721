using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Formats;

/// <summary>Reads and writes maps in the MRC2014 format, and reads its older and gzipped forms.</summary>
public static class MrcFile
{
    /// <summary>Reads a file of any shape, with its voxel size and origin.</summary>
    public static MrcGrid Read(string path, NoticeLog notices)
    {
        using PeekableStream stream = InputFile.Open(path);
        return new MrcReader(stream, notices).ReadGrid();
    }

    /// <summary>
    /// Reads a map of finite values. One that is no cube is padded to one. As in RELION, the origin is not used.
    /// </summary>
    /// <param name="pixelSizeAngstrom">Replaces the header's voxel size, with a warning if they differ.</param>
    public static DensityMap ReadMap(string path, NoticeLog notices, double? pixelSizeAngstrom = null) =>
        ReadMap(path, notices, _ => pixelSizeAngstrom);

    /// <summary>
    /// Reads a mask or a half map that belongs to these particles. In their box it takes their pixel size, whatever its
    /// header says; in another box it keeps its own.
    /// </summary>
    public static DensityMap ReadMapFor(ParticleSet particles, string path, NoticeLog notices) =>
        ReadMap(path, notices, size => size == particles.BoxSize ? particles.PixelSizeAngstrom : null);

    /// <summary>
    /// Writes 32-bit floats with the origin at zero, as RELION does. The same map gives the same bytes.
    /// </summary>
    public static void Write(Stream stream, DensityMap map)
    {
        stream.Write(HeaderOf(map));
        for (int z = 0; z < map.Size; z++)
        {
            stream.Write(MemoryMarshal.AsBytes(map.Volume.Plane(z)));
        }
    }

    internal static byte[] HeaderOf(DensityMap map)
    {
        var statistics = new RunningStatistics();
        statistics.Add(map.Volume.Data);
        return MrcHeaderWriter.ForVolume(map.Size, map.PixelSizeAngstrom, statistics);
    }

    internal static MrcHeader ReadHeader(string path)
    {
        using PeekableStream stream = InputFile.Open(path);
        return MrcHeader.Parse(stream.Peek(MrcHeader.Bytes), path, stream.KnownLength);
    }

    /// <summary>Whether two pixel sizes differ by more than the rounding of the files that hold them.</summary>
    internal static bool AtOdds(double first, double second) =>
        Math.Abs(first - second) > 1e-3 * Math.Max(first, second);

    private static DensityMap ReadMap(string path, NoticeLog notices, Func<int, double?> pixelSizeForBox)
    {
        using PeekableStream stream = InputFile.Open(path);
        var reader = new MrcReader(stream, notices);
        int[] shape = reader.Header.Shape;
        int size = shape.Max();
        if (shape.Min() == 1)
        {
            throw new InputException(
                path, null, $"It holds one image of {string.Join(" x ", shape)}, not a map.", "Give a 3D map.");
        }

        if (size > InputLimits.BoxSize)
        {
            throw new LimitExceededException(
                path, $"It is {size} voxels long; the limit is {InputLimits.BoxSize}.", "Bin or crop it.");
        }

        InputLimits.RequireMemory(path, sizeof(float) * Math.Pow(size, 3), "Bin or crop it.");
        double pixelSize = PixelSize(path, reader.Header, pixelSizeForBox(size), notices);
        MrcGrid grid = reader.ReadGrid();
        if (!TensorPrimitives.IsFiniteAll<float>(grid.Data))
        {
            int count = grid.Data.Count(value => !float.IsFinite(value));
            throw new InputException(
                path, null, $"{count} of its voxels are NaN or infinite.", "Make the map again, or set them to zero.");
        }

        if (!grid.IsCubic)
        {
            notices.Inform(
                $"{path} has {string.Join(" x ", shape)} voxels; it is padded with zeros to a cube of {size}.");
        }

        return new DensityMap(grid.ToCube(), pixelSize);
    }

    private static double PixelSize(string path, MrcHeader header, double? given, NoticeLog notices)
    {
        const string Resample = "Resample it on a cubic grid, as ChimeraX's \"volume resample\" does.";
        (double x, double y, double z) = header.VoxelSizeAngstrom;
        bool uneven = AtOdds(x, y) || AtOdds(x, z);
        string stated =
            x == 0 ? "no voxel size" : uneven ? $"voxels of {x:G5} x {y:G5} x {z:G5} Å" : $"voxels of {x:G5} Å";
        if (header.IsSkewed)
        {
            throw new InputException(
                path, "byte 52", "Its axes are not at right angles, as in a crystal's map.", Resample);
        }

        if (given is not { } pixelSize)
        {
            string remedy = x > 0 ? Resample : "Set one, as \"relion_image_handler --force_header_angpix\" does.";
            return x > 0 && !uneven
                ? x
                : throw new InputException(path, "byte 40", $"Its header has {stated}.", remedy);
        }

        if (uneven || AtOdds(x, pixelSize))
        {
            notices.Warn($"The header of {path} has {stated}; {pixelSize:G5} Å is used.");
        }

        return pixelSize;
    }
}
