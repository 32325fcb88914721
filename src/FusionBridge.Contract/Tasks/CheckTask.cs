using FusionBridge.Contract.V1;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

internal static class CheckTask
{
    // The map, its flattened copy and its transform, with room to spare.
    private const long BytesPerVoxel = 5 * sizeof(float), OtherBytes = 200_000_000;

    public static Work Plan(Check task, FileScope scope, ArrayReader arrays)
    {
        var inputs = new CheckOptions
        {
            Scope = scope,
            MapPath = scope.Input(task.HasPath, task.Path),
            Curve = GivenCurve.Columns(task.Saxs, arrays),
        };
        CheckOptions options = Fields.Fill(inputs, task, scope);
        if (!task.HasPath && (task.Voxels is null || !task.HasPixelSize))
        {
            throw Failures.BadRequest(
                "A map is needed, with its pixel size.", "Give a file, or an array and pixel_size.");
        }

        return new(task.Path, Run, Estimate);

        WorkResult Run(IProgress<RunEvent> progress, CancellationToken cancellation)
        {
            DensityMap? map = task.HasPath ? null : new(arrays.Cube("map", task.Voxels), task.PixelSize);
            CheckResult result = CheckWorkflow.Run(options with { Map = map }, progress, cancellation);
            return new(Product.Reports(result.Summary, result.Html, result.Json));
        }

        Cost Estimate(CancellationToken _)
        {
            int box = task.HasPath
                ? PaddedSize(MrcFile.ReadHeader(scope.Resolve(task.Path)))
                : arrays.CubeSize("map", task.Voxels);
            return new(long.CreateSaturating(OtherBytes + BytesPerVoxel * Math.Pow(box, 3)), box);
        }
    }

    private static int PaddedSize(MrcHeader header) => Math.Max(header.Columns, Math.Max(header.Rows, header.Sections));
}
