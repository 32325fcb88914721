using FusionBridge.Contract.Tasks;
using FusionBridge.Contract.V1;
using static FusionBridge.Contract.V1.Request;

namespace FusionBridge.Contract;

/// <summary>The one way from a request to the workflows, for the server and the Python adapter alike.</summary>
internal static class Planner
{
    public static Work Plan(Request request, FileScope scope, ArrayReader arrays)
    {
        OptionTerms terms = ClientTerms.Of(request);
        Work work = terms.Speak(() => PlanTask(request, scope, arrays));
        return new Work(
            work.Subject,
            (progress, cancellation) => terms.Speak(() => work.Run(progress, cancellation)),
            work.Estimate is null ? null : cancellation => terms.Speak(() => work.Estimate(cancellation)));
    }

    private static Work PlanTask(Request request, FileScope scope, ArrayReader arrays) => request.TaskCase switch
    {
        TaskOneofCase.Fuse => FuseTask.Plan(request.Fuse, scope, arrays),
        TaskOneofCase.Reconstruct => ReconstructTask.Plan(request.Reconstruct, scope, arrays),
        TaskOneofCase.Check => CheckTask.Plan(request.Check, scope, arrays),
        TaskOneofCase.Inspect => InspectTask.Plan(request.Inspect, scope),
        TaskOneofCase.SliceShells => SliceShellsTask.Plan(request.SliceShells, scope, arrays),
        TaskOneofCase.FuseShell => FuseShellTask.Plan(request.FuseShell, arrays),
        TaskOneofCase.ListInputs => ListInputsTask.Plan(request.ListInputs.Request ?? new(), scope, arrays),
        _ => throw Failures.BadRequest("The request has no task that is known here.", "Set one, or update the server."),
    };
}
