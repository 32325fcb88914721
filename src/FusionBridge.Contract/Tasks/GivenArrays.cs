using FusionBridge.Contract.V1;
using FusionBridge.Workflows;
using Array = FusionBridge.Contract.V1.Array;

namespace FusionBridge.Contract.Tasks;

/// <summary>A fusion's mask and half maps, where they come as arrays.</summary>
internal static class GivenArrays
{
    public static FuseOptions Into(FuseOptions options, Fuse task, ArrayReader arrays)
    {
        if ((task.MaskVoxels is not null && task.HasMask) || task is { HalfMapVoxels.Count: > 0, HalfMaps.Count: > 0 })
        {
            throw Failures.BadRequest("A mask or half maps are given both as files and as arrays.", "Choose one.");
        }

        Dictionary<string, MapInMemory> maps = [];
        return options with
        {
            MapsInMemory = maps,
            MaskPath = task.MaskVoxels is null ? options.MaskPath : Keep("mask", task.MaskVoxels),
            HalfMaps = task.HalfMapVoxels switch
            {
                [] => options.HalfMaps,
                [var first, var second] => new(Keep("half_maps[0]", first), Keep("half_maps[1]", second)),
                var other => throw Failures.BadRequest($"There are {other.Count} half maps.", "Give two."),
            },
        };

        string Keep(string what, Array voxels)
        {
            string name = $"the array {what}";
            maps[name] = new(arrays.CubeSize(what, voxels), () => arrays.Cube(what, voxels));
            return name;
        }
    }
}
