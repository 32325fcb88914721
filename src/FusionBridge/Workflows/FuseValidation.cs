using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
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
                "--validate scores maps on images, but --half-maps reads none.",
                "Leave out one of the two.");
        }
    }

    /// <summary>Null, with a warning, if the particles cannot be split: the maps are not to be lost for that.</summary>
    /// <param name="curve">The curve that was fused, if any.</param>
    public static Validation? Run(ParticleRun run, FusionMethod method, Support? given, SettledCurve? curve)
    {
        var split = TiltSplit.Of(run.Set, run.Symmetry);
        if (split.Hidden.Count < FewestHidden)
        {
            run.Notices.Warn(
                $"There is no validation: it needs {FewestHidden} tilted particles to hide, and found "
                + $"{split.Hidden.Count}.");
            return null;
        }

        try
        {
            return Score(split, run, method, given, curve);
        }
        catch (InputException failure)
        {
            run.Notices.Warn($"There is no validation, since the particles that remain give no map. {failure.Problem}");
            return null;
        }
    }

    private static Validation Score(
        TiltSplit split, ParticleRun run, FusionMethod method, Support? given, SettledCurve? curve)
    {
        // Nothing is carried over from the full run, not even the particle's extent: it has seen the hidden images.
        FourierSums[] halves = run.Backproject(
            "Validating: reading",
            split.Kept.Where(particle => particle.HalfSet == 1),
            split.Kept.Where(particle => particle.HalfSet == 2));
        using var evidence = Evidence.From(halves[0], halves[1], run);
        using FourierSums hidden = run.Backproject("Validating: reading the hidden particles", split.Hidden)[0];
        Symmetriser.Apply(run.Symmetry, hidden, run.Workers);
        if (evidence.Inverted)
        {
            hidden.Invert(run.Workers);
        }

        var images = new HiddenImages(hidden, evidence.Sums, run.Workers);
        var survey = Survey.Of(evidence.Sums, evidence.Statistics, run.Symmetry, given, run.Workers);
        DensityMap emOnly;
        DensityMap? fused;
        if (method == FusionMethod.Harmonic)
        {
            (emOnly, fused, _) = HarmonicRun.Solve(run, evidence, survey, curve, "Validating: fitting harmonics");
        }
        else
        {
            var solver = new ConstrainedFusion(evidence.Sums, evidence.Statistics, run.Symmetry, survey, run.Workers);
            emOnly = run.ToMap(solver.Solve(null, run.Stage("Validating: solving without the curve")));
            fused = curve is null
                ? null
                : run.ToMap(solver.Solve(curve, run.Stage("Validating: solving with the curve")));
        }

        return new Validation(
            split.Hidden.Count,
            split.LeastTiltDegrees,
            images.Frequency,
            images.Score(evidence.Plain),
            images.Score(emOnly),
            fused is null ? null : images.Score(fused));
    }
}
