using FusionBridge.Contract.V1;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

internal static class ReconstructTask
{
    public static Work Plan(Reconstruct task, FileScope scope, ArrayReader arrays) => Input(task, scope, arrays).Into(
        (options, progress, cancellation) =>
            new([Product.Map("map.mrc", ReconstructWorkflow.Run(options, progress, cancellation).Map)]),
        ReconstructWorkflow.Estimate);

    public static ParticleInput<ReconstructOptions> Input(Reconstruct task, FileScope scope, ArrayReader arrays) =>
        new(task.Particles, Fields.Fill(new ReconstructOptions { Scope = scope }, task, scope), arrays);
}
