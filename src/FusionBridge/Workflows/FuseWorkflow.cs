using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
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
        RawCurve? raw = CurveInput.Read(options.CurvePath, options.Curve, options.Scope, notices);
        using var run = new ParticleRun(options, withImages: options.HalfMaps is null, notices, progress, cancellation);
        run.RequireMemory(size => Estimate(run, size));
        Support? given = FuseInputs.GivenSupport(options, run);
        if (folder is not null)
        {
            OutputGuard.RequireSafe(folder.Paths, run.Loaded.InputFiles.Concat(FuseInputs.Files(options)));
        }

        ReportInputs found = Compute(options, run, raw, given);
        if (options.Validate)
        {
            found = found with
            {
                Validation = FuseValidation.Run(run, options.Method, given, found.Fused is null ? null : found.Curve),
            };
        }

        return folder?.Write(found, options.Overwrite, run) ?? FuseReporting.Finish(found, run);
    }

    /// <summary>Reads the metadata and checks the stacks, but no image.</summary>
    public static WorkEstimate Estimate(FuseOptions options, CancellationToken cancellation = default)
    {
        using var run =
            new ParticleRun(options, withImages: options.HalfMaps is null, new NoticeLog(), null, cancellation);
        return Estimate(run, run.Grid.Size);
    }

    private static WorkEstimate Estimate(ParticleRun run, int size) =>
        WorkEstimate.ForFusion(run.Set.BoxSize, size, run.Set.Count, run.Symmetry.Order > 1);

    private static ReportInputs Compute(FuseOptions options, ParticleRun run, RawCurve? raw, Support? given)
    {
        using Evidence evidence = options.HalfMaps is { } maps
            ? HalfMapEvidence.From(maps, options.Scope, given, run)
            : ReadImages(run);
        var survey = Survey.Of(evidence.Sums, evidence.Statistics, run.Symmetry, given, run.Workers);
        TellOfExtent(survey, given, evidence, run);
        SettledCurve? curve = raw?.Settle(options.CurveUnit, survey.RgAngstrom, run.Notices);
        if (options.Method == FusionMethod.Harmonic)
        {
            return HarmonicRun.Compute(options, run, evidence, survey, curve);
        }

        var method = new ConstrainedFusion(evidence.Sums, evidence.Statistics, run.Symmetry, survey, run.Workers);
        DensityMap emOnly = run.ToMap(method.Solve(null, run.Stage("Solving without the curve")));
        CurveTrial? trial = curve is null ? null : CurveTrial.Of(curve, emOnly, options.Force, run);
        DensityMap? fused = trial is { Admitted: true }
            ? run.ToMap(method.Solve(curve, run.Stage("Solving with the curve")))
            : null;
        if (method.CurveUse is { } use)
        {
            run.Notices.Inform(use.InWords);
        }

        ReportInputs found = FuseReporting.Describe(options, run, evidence, survey, emOnly, fused, trial);
        FuseReporting.AddSolverFigures(found, method);
        return found;
    }

    private static void TellOfExtent(Survey survey, Support? given, Evidence evidence, ParticleRun run)
    {
        // Narrow views and noise put up to an eighth outside a tight mask that is right.
        const double MostOutside = 0.25;
        int diameter = (int)Math.Round(2 * survey.Support.RadiusAngstrom);
        if (given is null)
        {
            run.Notices.Inform(
                $"The particle fits a sphere of {diameter} Å; --diameter or --mask sets another extent.");
        }
        else if (Survey.ShareOutside(evidence.Sums, evidence.Statistics, run.Symmetry, given, run.Workers)
            is >= MostOutside and var share)
        {
            string extent = given.Mask is null ? $"The diameter of {diameter} Å" : "The mask";
            run.Notices.Warn(
                $"{extent} cuts off about {Words.Percent(share)} of what the images show. That spoils the corrected "
                + "maps and the test of the curve. Give a --diameter or --mask that holds the whole particle.");
        }
    }

    private static Evidence ReadImages(ParticleRun run)
    {
        FourierSums[] halves = run.Backproject(
            "Reading particles", run.Set.Where(p => p.HalfSet == 1), run.Set.Where(p => p.HalfSet == 2));
        return Evidence.From(halves[0], halves[1], run);
    }
}
