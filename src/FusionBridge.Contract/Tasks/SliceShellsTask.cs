using FusionBridge.Contract.V1;
using FusionBridge.Microscopy;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

internal static class SliceShellsTask
{
    public static Work Plan(SliceShells task, FileScope scope, ArrayReader arrays) => Input(task, scope, arrays).Into(
        (options, progress, cancellation) => Describe(ShellSlicesWorkflow.Run(options, progress, cancellation)),
        ShellSlicesWorkflow.Estimate);

    public static ParticleInput<ShellSlicesOptions> Input(SliceShells task, FileScope scope, ArrayReader arrays) =>
        new(task.Particles, Fields.Fill(new ShellSlicesOptions { Scope = scope }, task, scope), arrays);

    private static WorkResult Describe(IReadOnlyList<ShellSlices> shells)
    {
        long[] counts = [.. shells.Select(shell => (long)shell.Values.Count)];
        long samples = counts.Sum();
        return new(
        [
            Product.Values("radii", [.. shells.Select(s => s.RadiusFourierPixels)], ElementType.Float64, shells.Count),
            Product.Values("q", [.. shells.Select(s => s.QInverseAngstrom)], ElementType.Float64, shells.Count),
            Product.Values("counts", counts, ElementType.Int64, shells.Count),
            Product.Values("directions", [.. shells.SelectMany(s => s.Directions)], ElementType.Float64, samples, 3),
            Product.Values("values", [.. shells.SelectMany(s => s.Values)], ElementType.Complex128, samples),
            Product.Values("weights", [.. shells.SelectMany(s => s.Weights)], ElementType.Float64, samples),
        ]);
    }
}
