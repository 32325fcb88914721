using System.Text.Json;
using FusionBridge.Contract.Tasks;
using FusionBridge.Contract.V1;
using static FusionBridge.Contract.V1.Request;

namespace FusionBridge.Contract;

/// <summary>The one way from a request to the workflows, for the server and the Python adapter alike.</summary>
internal static class Planner
{
    public static Work Plan(Request request, FileScope scope, ArrayReader arrays) => request.TaskCase switch
    {
        TaskOneofCase.Fuse => FuseTask.Plan(request.Fuse, scope, arrays),
        TaskOneofCase.Reconstruct => ReconstructTask.Plan(request.Reconstruct, scope, arrays),
        TaskOneofCase.Check => CheckTask.Plan(request.Check, scope, arrays),
        TaskOneofCase.Inspect => InspectTask.Plan(request.Inspect, scope),
        TaskOneofCase.SliceShells => SliceShellsTask.Plan(request.SliceShells, scope, arrays),
        TaskOneofCase.FuseShell => FuseShellTask.Plan(request.FuseShell, arrays),
        TaskOneofCase.ListInputs => new("", (_, cancellation) =>
        {
            IEnumerable<string> files = ListInputs(request.ListInputs.Request ?? new(), scope, arrays, cancellation);
            return new([Product.Text("files.json", JsonSerializer.Serialize(files.Distinct()))]);
        }),
        _ => throw Failures.BadRequest("The request has no task that this version knows.", "Set one, or update the server."),
    };

    private static IReadOnlyList<string> ListInputs(
        Request request, FileScope scope, ArrayReader arrays, CancellationToken cancellation) => request.TaskCase switch
        {
            TaskOneofCase.Fuse => FuseTask.Input(request.Fuse, scope, arrays).ListFiles(cancellation),
            TaskOneofCase.Reconstruct => ReconstructTask.Input(request.Reconstruct, scope, arrays).ListFiles(cancellation),
            TaskOneofCase.Inspect => InspectTask.ListFiles(request.Inspect, scope, cancellation),
            TaskOneofCase.SliceShells => SliceShellsTask.Input(request.SliceShells, scope, arrays).ListFiles(cancellation),
            _ => throw Failures.BadRequest("This task has no particles whose files could be listed.", "Give one that has."),
        };
}
