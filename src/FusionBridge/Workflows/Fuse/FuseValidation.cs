using FusionBridge.Diagnostics;
using FusionBridge.Fusion;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>Solves again without the most tilted particles, and scores each map on their images.</summary>
internal static class FuseValidation
{
    private const int FewestHidden = 30;

    public static void RequirePossible(FuseOptions options)
    {
        if (options is { Validate: true, HalfMaps: not null })
        {
            throw new InputException(
                null,
                null,
                $"{Mention.Validate.On} scores maps on images, but {Mention.HalfMaps} reads none.",
                "Leave out one of the two.");
        }
    }

    /// <summary>Null, with a warning, if the particles cannot be split: the maps are not to be lost for that.</summary>
    /// <param name="particles">With the poses of the best map. Junk would be most of the tilted ones.</param>
    /// <param name="curve">The curve that was fused, if any.</param>
    public static Validation? Run(ParticleSet particles, ParticleRun run, FusionRequest request, SettledCurve? curve)
    {
        var split = TiltSplit.Of(particles, run.Symmetry);
        if (split.Hidden.Count < FewestHidden)
        {
            run.Notices.Warn(
                $"There is no validation: it needs {FewestHidden} tilted particles to hide, and found "
                + $"{split.Hidden.Count}.");
            return null;
        }

        try
        {
            // A curve that was fused is scored, whether or not the particles that remain would accept it.
            return Score(split, run, request with { Curve = curve?.Raw, CurveUnit = curve?.Unit, Force = true });
        }
        catch (InputException failure)
        {
            run.Notices.Warn($"There is no validation, since the particles that remain give no map. {failure.Problem}");
            return null;
        }
    }

    private static Validation Score(TiltSplit split, ParticleRun run, FusionRequest request)
    {
        // Only the poses come from the full run. Not even the particle's extent does: it has seen the hidden images.
        using var kept = PlainReconstruction.Of(split.Kept, "Validating: reading", run);
        using FourierSums hidden = run.Backproject("Validating: reading the hidden particles", split.Hidden)[0];
        Symmetriser.Apply(run.Symmetry, hidden, run.Workers);
        if (kept.Inverted)
        {
            hidden.Invert(run.Workers);
        }

        var images = new HiddenImages(hidden, kept.Images.Sums, run.Workers);
        RunContext quiet = run.Context with { Notices = new NoticeLog(), StagePrefix = "Validating" };
        FusionOutcome outcome = new FusionPipeline(request, quiet).Run(new ImageData(kept.Images));
        return new Validation(
            split.Hidden.Count,
            split.LeastTiltDegrees,
            images.Frequency,
            images.Score(kept.Plain),
            images.Score(outcome.EmOnly),
            outcome.Fused is null ? null : images.Score(outcome.Fused));
    }
}
