using FusionBridge.Alignment;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Fusion;

/// <summary>Joins the repair of poses to the solver, which makes its references, and to the curve.</summary>
internal static class PoseStage
{
    /// <summary>The width of the shells on which the curve judges the depth: about one Shannon channel.</summary>
    private const double ShellQRg = 0.9;

    /// <summary>Replaces the sums by those of the repaired poses. Null where the images are not at hand.</summary>
    /// <param name="given">The support, if it is not to be found.</param>
    public static RepairedPoses? Repair(ImageData images, Support? given, RunContext context)
    {
        if (images.Access is not { } access)
        {
            return null;
        }

        // A mask was drawn around the map of the given poses, and would hold the references to that map's depth.
        SolverInput sums = images.Sums;
        double radius = (given ?? ParticleExtent.Of(sums, null, context.Workers).Support).RadiusAngstrom;
        var task = new AlignmentTask(
            access.Particles,
            sums.Symmetry,
            2 * sums.Sums.Grid.PixelSizeAngstrom,
            () => new ReferenceSolver(sums.Symmetry, radius, access.AreDark, AlignmentSettings.Default));
        RepairedPoses poses = PoseRepair.Run(task, context);
        if (poses.ChangesAnything)
        {
            images.SumAgain(poses.Kept(), "Reading at the new poses");
        }

        if (poses.IsRestarted)
        {
            context.Notices.Warn(
                "The given tilts mixed both hands of the molecule, and were found anew. Projections cannot tell the "
                + "hand, so check it, for instance on the helices.");
        }

        if (given?.Mask is not null && Math.Abs(poses.Depth?.Applied ?? 0) > 0.1)
        {
            context.Notices.Warn(
                "The depth has changed by over a tenth, so a mask made from the refinement's map may no longer fit. "
                + $"Compare a run with {Mention.Diameter} in its place.");
        }

        return poses;
    }

    /// <summary>The outcome's poses, with what its admitted curve says of their depth.</summary>
    public static RepairedPoses? JudgeDepth(FusionOutcome outcome, RunContext context)
    {
        if (outcome is not { Poses: { Depth.Axis: var axis } poses, Curve.Model: { } model })
        {
            return outcome.Poses;
        }

        PairDistribution smooth = outcome.Curve.Curve.Smoothed(outcome.Extent.RgAngstrom);
        var curve = new CurveModel(model, smooth, ShellQRg / model.Body.RgAngstrom, int.MaxValue);
        (double logFactor, double error) = curve.Stretch(axis, context.Workers);
        RepairedPoses judged = poses.WithCurve(new(logFactor, error), AlignmentSettings.Default);
        if (judged.Depth!.IsDisputed)
        {
            context.Notices.Warn(
                Invariant($"The curve asks for {Math.Exp(logFactor):F2} times the depth that the images give. That is ")
                + "beyond the errors of both. The samples may differ, or the refinement may be too far off to repair.");
        }

        return judged;
    }
}
