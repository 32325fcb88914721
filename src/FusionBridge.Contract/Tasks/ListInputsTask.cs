using System.Text.Json;
using FusionBridge.Contract.V1;
using static FusionBridge.Contract.V1.Request;

namespace FusionBridge.Contract.Tasks;

internal static class ListInputsTask
{
    public static Work Plan(Request request, FileScope scope, ArrayReader arrays)
    {
        Func<CancellationToken, IReadOnlyList<string>> list = request.TaskCase switch
        {
            TaskOneofCase.Fuse => FuseTask.Input(request.Fuse, scope, arrays).ListFiles,
            TaskOneofCase.Reconstruct => ReconstructTask.Input(request.Reconstruct, scope, arrays).ListFiles,
            TaskOneofCase.SliceShells => SliceShellsTask.Input(request.SliceShells, scope, arrays).ListFiles,
            TaskOneofCase.Inspect => cancellation => InspectTask.ListFiles(request.Inspect, scope, cancellation),
            _ => throw Failures.BadRequest("This task has no files that could be listed.", "Give one with particles."),
        };
        return new(
            "", (_, token) => new([Product.Text("files.json", JsonSerializer.Serialize(list(token).Distinct()))]));
    }
}
