using FusionBridge.Fusion.Constrained;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Reports;
using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Workflows;

/// <summary>The steps of a fusion that are the harmonic method's own.</summary>
internal static class HarmonicRun
{
    public static ReportInputs Compute(
        FuseOptions options, ParticleRun run, Evidence evidence, Survey survey, SettledCurve? curve)
    {
        CurveTrial? trial =
            curve is null ? null : CurveTrial.Of(curve, CompactMap(run, evidence, survey), options.Force, run);
        (DensityMap emOnly, DensityMap? fused, HarmonicSummary summary) =
            Solve(run, evidence, survey, trial is { Admitted: true } ? curve : null, "Fitting harmonics");

        double finest = 2 * Math.PI / summary.Shells[^1].QInverseAngstrom;
        int changed = summary.Shells.Count(shell => shell.FellBack is false);
        run.Notices.Inform(
            Invariant($"Harmonics replace {summary.Shells.Count} shells, out to {finest:F0} Å.")
            + (fused is null ? "" : $" The curve changes {changed} of them."));
        ReportInputs found = FuseReporting.Describe(options, run, evidence, survey, emOnly, fused, trial);
        return found with { Harmonic = summary.ToJson() };
    }

    public static (DensityMap EmOnly, DensityMap? Fused, HarmonicSummary Summary) Solve(
        ParticleRun run, Evidence evidence, Survey survey, SettledCurve? curve, string stage)
    {
        Action<double> report = run.Stage(stage);
        var source = new SliceSource(evidence.Sums, evidence.Statistics, run.Set.BoxSize);
        HarmonicMaps maps = new HarmonicFusion(source, run.Symmetry, survey.Support.RadiusAngstrom, run.Workers)
            .Solve(curve?.Smoothed(survey.RgAngstrom), report);
        report(1);
        return (run.ToMap(maps.EmOnly), maps.Fused is null ? null : run.ToMap(maps.Fused), maps.Summary);
    }

    /// <summary>
    /// Harmonics leave a map smeared along the views, and a smeared map would refuse the right curve.
    /// </summary>
    private static DensityMap CompactMap(ParticleRun run, Evidence evidence, Survey survey) => run.ToMap(
        new ConstrainedFusion(evidence.Sums, evidence.Statistics, run.Symmetry, survey, run.Workers)
            .Solve(null, run.Stage("Making a map to test the curve on")));
}
