using FusionBridge.Alignment;
using FusionBridge.Fusion;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Fusion.Learned;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Reports;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>The main job: particles and a curve in, corrected maps and a report out.</summary>
public static class FuseWorkflow
{
    /// <exception cref="InputException">An input or option is at fault. Nothing was written.</exception>
    public static FuseResult Run(
        FuseOptions options, IProgress<RunEvent>? progress = null, CancellationToken cancellation = default)
    {
        var notices = new NoticeLog(progress);
        FuseValidation.RequirePossible(options);
        FuseFolder? folder = options.OutputDirectory is { } directory ? new(options.Scope.Resolve(directory)) : null;
        OutputGuard.RequireFree(folder?.Paths ?? [], options.Overwrite);
        RawCurve? raw = CurveInput.Read(options.CurvePath, options.CurveNumber, options.Curve, options.Scope, notices);
        using var run = new ParticleRun(options, withImages: options.HalfMaps is null, notices, progress, cancellation);
        run.RequireMemory(size => Estimate(options, run, size));
        Support? given = FuseInputs.GivenSupport(options, run);
        if (folder is not null)
        {
            OutputGuard.RequireSafe(folder.Paths, run.Loaded.InputFiles.Concat(FuseInputs.Files(options)));
        }

        HalfMapInput? halfMaps = options.HalfMaps is { } paths ? new(paths, options, run) : null;
        SymmetryCheck.Apply(run, halfMaps?.Maps);
        var request = new FusionRequest(run.OutputGrid)
        {
            Support = given,
            Curve = raw,
            CurveUnit = options.CurveUnit,
            Views = run.Views,
            Force = options.Force,
            FitsHarmonics = options.Method == FusionMethod.Harmonic,
            UsesLearnedPrior = !options.NoLearned,
            Sharpens = true,
        };
        (ReportInputs found, RepairedPoses? poses) = Fuse(options, request, halfMaps, run);
        if (options.Validate)
        {
            SettledCurve? fused = found.Fused is null ? null : found.Curve;
            found = found with { Validation = FuseValidation.Run(poses?.Kept() ?? run.Set, run, request, fused) };
        }

        ParticleStars? stars = poses is { Skipped: null } ? ParticleStars.Of(poses, run.Loaded, options.Scope) : null;
        return folder?.Write(found, stars, options.Overwrite, run) ?? FuseReporting.Finish(found, stars, run);
    }

    /// <summary>Reads the metadata and checks the stacks, but no image.</summary>
    public static WorkEstimate Estimate(FuseOptions options, CancellationToken cancellation = default)
    {
        using var run =
            new ParticleRun(options, withImages: options.HalfMaps is null, new NoticeLog(), null, cancellation);
        return Estimate(options, run, run.Grid.Size);
    }

    private static WorkEstimate Estimate(FuseOptions options, ParticleRun run, int size) => WorkEstimate.ForFusion(
        run.Set.BoxSize,
        size,
        run.Set.Count,
        run.Symmetry.Order > 1,
        options.NoLearned ? 0 : LearnedStage.MemoryBytes(run.Grid.Resized(size)),
        HeldBytes(options, size));

    /// <summary>
    /// Validation solves beside the first result and the hidden images' sums, the paper's method edits a copy of the
    /// sums, and half maps stay beside their corrected copies.
    /// </summary>
    private static long HeldBytes(FuseOptions options, int size) =>
        (options.Validate ? FourierSums.BytesFor(size) + WorkEstimate.Maps(size, 7) : 0)
        + (options.Method == FusionMethod.Harmonic ? FourierSums.BytesFor(size) : 0)
        + (options.HalfMaps is null ? 0 : WorkEstimate.Maps(size, 5));

    private static (ReportInputs Found, RepairedPoses? Poses) Fuse(
        FuseOptions options, FusionRequest request, HalfMapInput? maps, ParticleRun run)
    {
        using PlainReconstruction plain =
            maps?.Unfold(request.Support) ?? PlainReconstruction.Of(run.Set, "Reading particles", run);
        using var images = new ImageData(plain.Images)
        {
            Access = maps is not null || options.KeepPoses
                ? null
                : new(run.Set, plain.Inverted, (particles, stage) => plain.SumAlike(particles, stage, run)),
        };
        FusionOutcome outcome = new FusionPipeline(request, run.Context).Run(images);
        return (FuseReporting.Describe(options, run, plain, images.Sums, outcome), outcome.Poses);
    }
}
