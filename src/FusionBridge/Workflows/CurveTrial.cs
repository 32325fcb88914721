using FusionBridge.Diagnostics;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>A curve, the outcome of testing it against the particles, and whether it is to be fused.</summary>
internal sealed record CurveTrial(SettledCurve Curve, Compatibility Compatibility, bool Admitted)
{
    /// <param name="emOnly">The constrained method's map without the curve. A smeared map would be too large.</param>
    public static CurveTrial Of(SettledCurve curve, DensityMap emOnly, bool force, ParticleRun run)
    {
        // Both are largely serial. The curve keeps its p(r) for the solver and the report.
        Compatibility outcome = null!;
        run.Workers.Together(
            () => outcome = new EmEvidence(emOnly, run.Views, run.Workers).Test(curve), () => _ = curve.Distances);
        if (outcome.Compatible && curve.Guinier is null)
        {
            run.Notices.Warn(
                $"{curve.Raw.Name} has no Guinier range, so it could be tested only loosely against the particles.");
        }

        if (force && !outcome.Compatible)
        {
            run.Notices.Warn(outcome.Admits(force)
                ? "The curve does not fit, and is fused only because of --force. A wrong curve harms the map."
                : "The curve cannot be fused even with --force, since it cannot be compared with the particles.");
        }

        return new CurveTrial(curve, outcome, outcome.Admits(force));
    }
}
