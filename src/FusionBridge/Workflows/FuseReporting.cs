using System.Text.Json.Nodes;
using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Numerics;
using FusionBridge.Reports;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>Gathers what a fusion took and found, and turns it into the result with its report.</summary>
internal static class FuseReporting
{
    public static ReportInputs Describe(
        FuseOptions options,
        ParticleRun run,
        Evidence evidence,
        Survey survey,
        DensityMap emOnly,
        DensityMap? fused,
        CurveTrial? trial) => new()
        {
            ParticleCount = run.Set.Count - run.SkippedImages,
            Views = run.Views,
            Symmetry = run.Symmetry,
            Plain = evidence.Plain,
            PlainHalf1 = evidence.Half1,
            PlainHalf2 = evidence.Half2,
            HalvesAreIndependent = run.Loaded.HasGivenHalfSets,
            EmOnly = emOnly,
            Fused = fused,
            Curve = trial?.Curve,
            Compatibility = trial?.Compatibility,
            MeasuredShares = MeasuredShares.Of(evidence.Sums, evidence.Statistics, run.Workers),
            Inputs = Inputs(options, run),
            Settings = Settings(options, run),
            Solver = new JsonObject
            {
                ["diameter_angstrom"] = 2 * survey.Support.RadiusAngstrom,
                ["contrast_inverted"] = evidence.Inverted,
                ["skipped_images"] = run.SkippedImages,
            },
        };

    public static void AddSolverFigures(ReportInputs found, ConstrainedFusion method)
    {
        found.Solver["grids"] = method.PixelSizesAngstrom.Count();
        found.Solver["first_pixel_size_angstrom"] = method.PixelSizesAngstrom.First();
        if (method.CurveUse is { } use)
        {
            found.Solver["curve_last_q"] = use.LastQ;
            found.Solver["curve_room"] = use.Room;
            found.Solver["curve_credence"] = use.Credence;
        }
    }

    public static FuseResult Finish(ReportInputs inputs, ParticleRun run)
    {
        Action<double> progress = run.Stage("Making the report");
        FuseReport report = FuseReport.Build(inputs with { Notices = run.Notices.Entries }, run.Workers);
        progress(1);
        return new FuseResult
        {
            Fused = inputs.Fused,
            EmOnly = inputs.EmOnly,
            Plain = inputs.Plain,
            PlainHalf1 = inputs.PlainHalf1,
            PlainHalf2 = inputs.PlainHalf2,
            CurveCompatible = inputs.Compatibility?.Compatible,
            Refusal = inputs is { Compatibility: { } outcome, Fused: null } ? Refusal(outcome) : null,
            Summary = report.Summary,
            ReportJson = report.Json,
            ReportHtml = report.Html,
            Notices = run.Notices.Entries,
        };
    }

    private static string Refusal(Compatibility outcome) => outcome.Tests.Count > 0
        ? $"The curve does not fit these particles, so there is no fused map. {outcome.Message} "
            + "--force fuses it anyway."
        : $"The curve cannot be tested against these particles, so there is no fused map. {outcome.Message}";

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
        ["method"] = options.Method.ToString().ToLowerInvariant(),
        ["symmetry"] = run.Symmetry.Name,
        ["class"] = options.ClassNumber,
        ["pixel_size_angstrom"] = options.PixelSizeAngstrom,
        ["diameter_angstrom"] = options.DiameterAngstrom,
        ["resolution_limit_angstrom"] = options.ResolutionLimitAngstrom,
        ["saxs_unit"] = options.CurveUnit switch { null => null, QUnit.InverseAngstrom => "A", _ => "nm" },
        ["phase_flipped"] = options.PhaseFlipped,
        ["force"] = options.Force,
        ["validate"] = options.Validate,
    };
}
