using System.Numerics.Tensors;
using FusionBridge.Formats;
using FusionBridge.Numerics;

namespace FusionBridge.Workflows;

/// <summary>A cube that a program holds. It is read only when it is needed.</summary>
internal sealed record MapInMemory(int Size, Func<Volume> Read);

/// <summary>Reads the mask and the half maps that the options name, from their files or from memory.</summary>
internal static class GivenMaps
{
    public static bool IsInMemory(this FuseOptions options, string name) => options.InMemory(name) is not null;

    /// <summary>What messages call it: a file's full path, or an array's name.</summary>
    public static string NameOfMap(this FuseOptions options, string name) =>
        options.IsInMemory(name) ? name : options.Scope.Resolve(name);

    public static int[] ShapeOfMap(this FuseOptions options, string name) => options.InMemory(name) is { } map
        ? [map.Size, map.Size, map.Size]
        : MrcFile.ReadHeader(options.Scope.Resolve(name)).Shape;

    public static DensityMap ReadMap(this FuseOptions options, string name, ParticleRun run)
    {
        if (options.InMemory(name) is not { } map)
        {
            return MrcFile.ReadMapFor(run.Set, options.Scope.Resolve(name), run.Notices);
        }

        if (map.Size != run.Set.BoxSize)
        {
            throw new InputException(
                name,
                null,
                $"It has {map.Size} voxels a side, but the particles' box is {run.Set.BoxSize}.",
                "An array has no pixel size of its own, so resample it on the particles' grid.");
        }

        Volume volume = map.Read();
        return TensorPrimitives.IsFiniteAll<float>(volume.Data)
            ? new DensityMap(volume, run.Set.PixelSizeAngstrom)
            : throw new InputException(name, null, "Some of its voxels are NaN or infinite.", "Set them to zero.");
    }

    private static MapInMemory? InMemory(this FuseOptions options, string name) =>
        options.MapsInMemory?.GetValueOrDefault(name);
}
