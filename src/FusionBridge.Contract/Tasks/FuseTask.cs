using FusionBridge.Contract.V1;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

internal static class FuseTask
{
    /// <summary>Every file that a fusion may write to its folder.</summary>
    public static IReadOnlyList<string> FileNames { get; } = new FuseFolder("").Paths;

    public static Work Plan(Fuse task, FileScope scope, ArrayReader arrays) => Input(task, scope, arrays).Into(
        (options, progress, cancellation) => Describe(FuseWorkflow.Run(options, progress, cancellation)),
        FuseWorkflow.Estimate);

    public static ParticleInput<FuseOptions> Input(Fuse task, FileScope scope, ArrayReader arrays)
    {
        var options = new FuseOptions { Scope = scope, Curve = GivenCurve.Columns(task.Saxs, arrays) };
        return new(task.Particles, GivenArrays.Into(Fields.Fill(options, task, scope), task, arrays), arrays);
    }

    private static WorkResult Describe(FuseResult result)
    {
        Product?[] files =
        [
            result.Fused is null ? null : Product.Map("fused.mrc", result.Fused),
            Product.Map("em_only.mrc", result.EmOnly),
            Product.Map("plain.mrc", result.Plain),
            Product.Map("plain_half1_unfil.mrc", result.PlainHalf1),
            Product.Map("plain_half2_unfil.mrc", result.PlainHalf2),
            Star(ParticleStars.RefinedName, result.RefinedParticles),
            Star(ParticleStars.RejectedName, result.RejectedParticles),
            result.Sharpened is null ? null : Product.Map("sharpened.mrc", result.Sharpened),
            result.Confidence is null ? null : Product.Map("confidence.mrc", result.Confidence),
            .. result.ChimeraXFiles.Select(file => Product.Text(file.Key, file.Value)),
        ];
        return new(
            [.. files.OfType<Product>(), .. Product.Reports(result.Summary, result.ReportHtml, result.ReportJson)],
            result.Refusal is { } why ? new() { Kind = Failure.Types.Kind.CurveDoesNotFit, Message = why } : null);
    }

    private static Product? Star(string name, ParticleStar? particles)
    {
        using var text = new MemoryStream();
        particles?.WriteTo(text);
        return particles is null ? null : Product.Values(name, text.ToArray(), ElementType.Unspecified);
    }
}
