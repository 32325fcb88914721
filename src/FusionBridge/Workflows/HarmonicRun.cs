using FusionBridge.Fusion.Constrained;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Reports;
using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Workflows;

/// <summary>The steps of a fusion that are the harmonic method's own.</summary>
internal static class HarmonicRun
{
    public static ReportInputs Compute(FuseOptions options, ParticleRun run, Evidence evidence, Survey survey, SettledCurve? curve)
    {
        CurveTrial? trial = curve is null ? null : CurveTrial.Of(curve, CompactMap(run, evidence, survey), options.Force, run);
        (DensityMap emOnly, DensityMap? fused, HarmonicSummary summary) =
            Solve(run, evidence, survey, trial is { Admitted: true } ? curve : null, "Fitting harmonics");

        string use = fused is null ? "" : $" The curve changes {summary.Shells.Count(shell => shell.FellBack is false)} of them.";
        run.Notices.Inform(Invariant(
            $"Harmonics replace {summary.Shells.Count} shells, out to {2 * Math.PI / summary.Shells[^1].QInverseAngstrom:F0} Å.{use}"));
        return FuseReporting.Describe(options, run, evidence, survey, emOnly, fused, trial) with { Harmonic = summary.ToJson() };
    }

    public static (DensityMap EmOnly, DensityMap? Fused, HarmonicSummary Summary) Solve(
        ParticleRun run, Evidence evidence, Survey survey, SettledCurve? curve, string stage)
    {
        Action<double> report = run.Stage(stage);
        PairDistribution? smooth = curve is null ? null : PairDistribution.Fit(curve.Trusted, curve.Guinier?.RgAngstrom ?? survey.RgAngstrom);
        HarmonicMaps maps = new HarmonicFusion(evidence.Sums, evidence.Statistics, run.Symmetry, survey.Support.RadiusAngstrom, run.Workers)
            .Solve(smooth, report);
        report(1);
        return (run.ToMap(maps.EmOnly), maps.Fused is null ? null : run.ToMap(maps.Fused), maps.Summary);
    }

    /// <summary>Harmonics leave a map smeared along the views, and a smeared map would refuse the right curve.</summary>
    private static DensityMap CompactMap(ParticleRun run, Evidence evidence, Survey survey) => run.ToMap(
        new ConstrainedFusion(evidence.Sums, evidence.Statistics, run.Symmetry, survey, run.Workers)
            .Solve(null, run.Stage("Making a map to test the curve on")));
}
