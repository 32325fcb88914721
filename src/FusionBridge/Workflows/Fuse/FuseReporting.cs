using System.Text.Json.Nodes;
using FusionBridge.Alignment;
using FusionBridge.Diagnostics;
using FusionBridge.Fusion;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Reports;

namespace FusionBridge.Workflows;

/// <summary>Gathers what a fusion took and found, and turns it into the result with its report.</summary>
internal static class FuseReporting
{
    /// <param name="solved">The sums of the best map.</param>
    public static ReportInputs Describe(
        FuseOptions options, ParticleRun run, PlainReconstruction plain, SolverInput solved, FusionOutcome outcome)
    {
        ViewSet views = outcome.Poses?.Views(run.Symmetry, run.Workers) ?? run.Views;
        PoseSummary poses = outcome.Poses is { } repaired
            ? PoseSummary.Of(repaired, run.Views, views)
            : new(options.KeepPoses ? "it was turned off" : "half maps hold no images");
        return new()
        {
            ParticleCount = run.Set.Count - run.SkippedImages,
            GivenViews = run.Views,
            Views = views,
            Poses = poses,
            Symmetry = run.Symmetry,
            Plain = plain.Plain,
            PlainHalf1 = plain.Half1,
            PlainHalf2 = plain.Half2,
            HalvesAreIndependent = run.Loaded.HasGivenHalfSets,
            DiameterAngstrom = 2 * outcome.Extent.Support.RadiusAngstrom,
            EmOnly = outcome.EmOnly,
            Fused = outcome.Fused,
            Sharpened = outcome.Sharpened?.Map,
            Confidence = outcome.Sharpened?.Error,
            Sharpening = outcome.Sharpened?.Summary,
            Learned = outcome.Learned,
            Curve = outcome.Curve?.Curve,
            Compatibility = outcome.Curve?.Compatibility,
            MeasuredShares = MeasuredShares.Of(solved.Sums, solved.Statistics, run.Workers),
            Inputs = Inputs(options, run),
            Settings = Settings(options, run),
            Solver = Solver(run, plain, outcome),
            Harmonic = outcome.Harmonic?.ToJson(),
        };
    }

    public static FuseResult Finish(ReportInputs inputs, ParticleStars? stars, ParticleRun run)
    {
        Action<double> progress = run.Context.Stage("Making the report");
        FuseReport report = FuseReport.Build(inputs with { Notices = run.Notices.Entries }, run.Workers);
        progress(1);
        return new FuseResult
        {
            Fused = inputs.Fused,
            EmOnly = inputs.EmOnly,
            Sharpened = inputs.Sharpened,
            Confidence = inputs.Confidence,
            Plain = inputs.Plain,
            PlainHalf1 = inputs.PlainHalf1,
            PlainHalf2 = inputs.PlainHalf2,
            RefinedParticles = stars?.Refined,
            RejectedParticles = stars?.Rejected,
            CurveCompatible = inputs.Compatibility?.Compatible,
            Refusal = inputs is { Compatibility: { } outcome, Fused: null } ? Refusal(outcome) : null,
            Summary = report.Summary,
            ReportJson = report.Json,
            ReportHtml = report.Html,
            ChimeraXFiles = report.ChimeraX,
            Notices = run.Notices.Entries,
        };
    }

    private static string Refusal(Compatibility outcome) => outcome.Tests.Count > 0
        ? $"The curve does not fit these particles, so there is no fused map. {outcome.Message} "
            + $"{Mention.Force.On} fuses it anyway."
        : $"The curve cannot be tested against these particles, so there is no fused map. {outcome.Message}";

    private static JsonObject Solver(ParticleRun run, PlainReconstruction plain, FusionOutcome outcome)
    {
        var figures = new JsonObject
        {
            ["diameter_angstrom"] = 2 * outcome.Extent.Support.RadiusAngstrom,
            ["contrast_inverted"] = plain.Inverted,
            ["skipped_images"] = run.SkippedImages,
        };
        if (outcome.Constrained is var (pixelSizes, convergence, _))
        {
            figures["grids"] = pixelSizes.Length;
            figures["first_pixel_size_angstrom"] = pixelSizes[0];
            figures["iterations"] = convergence.Iterations;
            figures["last_relative_change"] = convergence.LastChange;
            figures["negative_density_restored"] = outcome.RestoredShare;
        }

        if (outcome.Constrained?.Curve is { } weight)
        {
            figures["curve_last_q"] = weight.LastQ;
            figures["curve_room"] = weight.Relevance;
            figures["curve_credence"] = weight.RobustWeight;
        }

        return figures;
    }

    private static JsonObject Inputs(FuseOptions options, ParticleRun run) => new()
    {
        ["particles"] = options.ParticlesPath ?? "arrays",
        ["curve"] = options.CurvePath ?? (options.Curve is null ? null : "arrays"),
        ["mask"] = options.MaskPath ?? run.Loaded.MaskPath,
        ["half_map_1"] = options.HalfMaps?.First,
        ["half_map_2"] = options.HalfMaps?.Second,
        ["image_root"] = options.ImageRoot,
    };

    private static JsonObject Settings(FuseOptions options, ParticleRun run) => new()
    {
        ["method"] = OptionChoices.WordFor(options.Method),
        ["symmetry"] = run.Symmetry.Name,
        ["class"] = options.ClassNumber,
        ["pixel_size_angstrom"] = options.PixelSizeAngstrom,
        ["diameter_angstrom"] = options.DiameterAngstrom,
        ["resolution_limit_angstrom"] = options.ResolutionLimitAngstrom,
        ["saxs_curve"] = options.CurveNumber,
        ["saxs_unit"] = options.CurveUnit is { } unit ? OptionChoices.WordFor(unit) : null,
        ["phase_flipped"] = options.PhaseFlipped,
        ["keep_poses"] = options.KeepPoses,
        ["force"] = options.Force,
        ["validate"] = options.Validate,
        ["no_learned"] = options.NoLearned,
    };
}
