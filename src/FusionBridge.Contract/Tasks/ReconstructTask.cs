using FusionBridge.Contract.V1;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

internal static class ReconstructTask
{
    public static Work Plan(Reconstruct task, FileScope scope, ArrayReader arrays) => Input(task, scope, arrays).Into(
        (options, progress, cancellation) =>
            new([Product.Map("map.mrc", ReconstructWorkflow.Run(options, progress, cancellation).Map)]),
        ReconstructWorkflow.Estimate);

    public static ParticleInput<ReconstructOptions> Input(Reconstruct task, FileScope scope, ArrayReader arrays)
    {
        var options = new ReconstructOptions
        {
            Scope = scope,
            OutputPath = scope.Output(task.HasOut, task.Out),
            Overwrite = task.Overwrite,
            Subset = task.HasSubset ? task.Subset : null,
        };
        return new(task.Particles, options, arrays);
    }
}
