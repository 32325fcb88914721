using FusionBridge.Contract.V1;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

internal static class FuseTask
{
    public static Work Plan(Fuse task, FileScope scope, ArrayReader arrays) => Input(task, scope, arrays).Into(
        (options, progress, cancellation) => Describe(FuseWorkflow.Run(options, progress, cancellation)),
        FuseWorkflow.Estimate);

    public static ParticleInput<FuseOptions> Input(Fuse task, FileScope scope, ArrayReader arrays)
    {
        var curve = GivenCurve.Of(task.Saxs, scope, arrays);
        var options = new FuseOptions
        {
            Scope = scope,
            OutputDirectory = scope.Output(task.HasOut, task.Out),
            Overwrite = task.Overwrite,
            CurvePath = curve.Path,
            Curve = curve.Columns,
            CurveUnit = curve.Unit,
            Method = task.Method switch
            {
                Fuse.Types.Method.Unspecified or Fuse.Types.Method.Constrained => FusionMethod.Constrained,
                Fuse.Types.Method.Harmonic => FusionMethod.Harmonic,
                _ => throw Failures.UnknownChoice(task.Method),
            },
            MaskPath = scope.Input(task.HasMask, task.Mask),
            DiameterAngstrom = task.HasDiameter ? task.Diameter : null,
            HalfMaps = task.HalfMaps.Select(path => scope.Input(given: true, path)).ToArray() switch
            {
                [] => null,
                [string first, string second] => new(first, second),
                _ => throw Failures.BadRequest($"There are {task.HalfMaps.Count} half maps.", "Give two."),
            },
            Validate = task.Validate,
            Force = task.Force,
        };
        return new(task.Particles, options, arrays);
    }

    private static WorkResult Describe(FuseResult result)
    {
        Product?[] maps =
        [
            result.Fused is null ? null : Product.Map("fused.mrc", result.Fused),
            Product.Map("em_only.mrc", result.EmOnly),
            Product.Map("plain.mrc", result.Plain),
            Product.Map("plain_half1_unfil.mrc", result.PlainHalf1),
            Product.Map("plain_half2_unfil.mrc", result.PlainHalf2),
        ];
        return new(
            [.. maps.OfType<Product>(), .. Product.Reports(result.Summary, result.ReportHtml, result.ReportJson)],
            result.Refusal is { } why ? new() { Kind = Failure.Types.Kind.CurveDoesNotFit, Message = why } : null);
    }
}
