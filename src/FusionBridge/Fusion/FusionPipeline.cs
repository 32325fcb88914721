using FusionBridge.Alignment;
using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Fusion;

/// <summary>From Fourier sums to corrected maps. A fusion, its validation and the RELION hook all run this.</summary>
internal sealed class FusionPipeline(FusionRequest request, RunContext context)
{
    /// <summary>Narrow views and noise put up to an eighth of the power outside a tight mask that is right.</summary>
    private const double MostOutsideSupport = 0.25;

    private const string WithoutCurve = "Adding detail without the curve";

    public FusionOutcome Run(ImageData images)
    {
        RepairedPoses? poses = PoseStage.Repair(images, request.Support, context);
        ViewSet? views = poses is null ? request.Views : poses.Views(images.Sums.Symmetry, context.Workers);
        ParticleExtent extent = FindSupport(images.Sums);
        SettledCurve? curve = request.Curve?.Settle(request.CurveUnit, extent.RgAngstrom, context.Notices);
        var solver = new ConstrainedFusion(images.Sums, extent, context.Workers);
        DensityMap emOnly = ToMap(solver.Solve(null, context.Stage("Solving without the curve")));
        TestedCurve? tested = curve is null ? null : TestedCurve.Of(curve, emOnly, views, request.Force, context);
        var outcome = new FusionOutcome(extent, emOnly, tested) { Poses = poses };
        return request.FitsHarmonics ? FitHarmonics(images.Sums, outcome) : SolveWithCurve(solver, images, outcome);
    }

    private ParticleExtent FindSupport(SolverInput images)
    {
        var extent = ParticleExtent.Of(images, request.Support, context.Workers);
        int diameter = (int)Math.Round(2 * extent.Support.RadiusAngstrom);
        string options = $"{Mention.Diameter} or {Mention.Mask}";
        if (request.Support is not { } given)
        {
            context.Notices.Inform($"The particle fits a sphere of {diameter} Å; {options} sets another extent.");
        }
        else if (ParticleExtent.ShareOutside(images, given, context.Workers) is >= MostOutsideSupport and var share)
        {
            context.Notices.Warn(
                $"{(given.Mask is null ? $"The diameter of {diameter} Å" : "The mask")} cuts off about "
                + $"{Words.Percent(share)} of what the images show. That spoils the corrected maps and the test of "
                + $"the curve. Give a {options} that holds the whole particle.");
        }

        return extent;
    }

    private FusionOutcome SolveWithCurve(ConstrainedFusion solver, ImageData images, FusionOutcome outcome)
    {
        ParticleExtent extent = outcome.Extent;
        bool isEmOnlyComplete = false;
        if (outcome.Curve is { Admitted: true, Curve: var curve })
        {
            RepairedPoses? poses = PoseStage.JudgeDepth(outcome, context);
            if (poses?.Depth?.Applied != outcome.Poses?.Depth?.Applied)
            {
                // Each map is completed against the sums from which it was solved, and those are about to go.
                var first = new Completion(images.Sums, extent, request, context);
                outcome = outcome with { EmOnly = first.Of(outcome.EmOnly, WithoutCurve).Map };
                isEmOnlyComplete = true;
                images.SumAgain(poses!.Kept(), "Reading at the curve's depth");
                extent = ParticleExtent.Of(images.Sums, request.Support, context.Workers);
                solver = new ConstrainedFusion(images.Sums, extent, context.Workers);
            }

            DensityMap fused = ToMap(solver.Solve(curve, context.Stage("Solving with the curve")));
            outcome = outcome with { Poses = poses, Fused = fused };
            context.Notices.Inform(solver.CurveWeight!.InWords);
        }

        var summary = new ConstrainedSummary([.. solver.PixelSizesAngstrom], solver.Convergence!, solver.CurveWeight);
        var completion = new Completion(images.Sums, extent, request, context);
        return Complete(outcome with { Constrained = summary }, completion, isEmOnlyComplete);
    }

    /// <summary>This follows both solves, so that the solver's memory never lies beside the completed maps.</summary>
    private FusionOutcome Complete(FusionOutcome outcome, Completion completion, bool isEmOnlyComplete)
    {
        CompletedMap? best = null;
        if (!isEmOnlyComplete)
        {
            best = completion.Of(outcome.EmOnly, WithoutCurve);
            outcome = outcome with { EmOnly = best.Map };
        }

        if (outcome.Fused is not null)
        {
            // A curve of no relevance has left the solution as it was.
            best = best is not null && outcome.Constrained!.Curve is { Relevance: 0 }
                ? best with { Map = best.Map with { Volume = best.Map.Volume.Clone(context.Workers) } }
                : completion.Of(outcome.Fused, "Adding detail with the curve");
            outcome = outcome with { Fused = best.Map };
        }

        return outcome with
        {
            RestoredShare = completion.RestoredShare,
            Learned = best!.Learned.Summary,
            Sharpened = request.Sharpens ? completion.Sharpen(best) : null,
        };
    }

    /// <summary>
    /// The paper's method replaces both maps. It leaves them smeared along the views, and a smeared map would refuse
    /// the right curve, so that is tested on the constrained map all the same.
    /// </summary>
    private FusionOutcome FitHarmonics(SolverInput images, FusionOutcome outcome)
    {
        Action<double> progress = context.Stage("Fitting harmonics");
        (Support support, double rgAngstrom) = outcome.Extent;
        var source = new SliceSource(images.Sums, images.Statistics, request.OutputGrid.Size);
        PairDistribution? curve = outcome.Curve is { Admitted: true } tested ? tested.Curve.Smoothed(rgAngstrom) : null;
        (Volume emOnly, Volume? fused, HarmonicSummary summary) =
            new HarmonicFusion(source, images.Symmetry, support.RadiusAngstrom, context.Workers).Solve(curve, progress);
        progress(1);

        double finest = Math.Tau / summary.Shells[^1].QInverseAngstrom;
        int changed = summary.Shells.Count(shell => shell.FellBack is false);
        context.Notices.Inform(
            Invariant($"Harmonics replace {summary.Shells.Count} shells, out to {finest:F0} Å.")
            + (fused is null ? "" : $" The curve changes {changed} of them."));
        return outcome with { EmOnly = ToMap(emOnly), Fused = fused is null ? null : ToMap(fused), Harmonic = summary };
    }

    private DensityMap ToMap(Volume volume) => Resampling.OnGrid(volume, request.OutputGrid, context.Workers);
}
