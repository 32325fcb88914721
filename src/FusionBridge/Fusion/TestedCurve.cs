using FusionBridge.Diagnostics;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Fusion;

/// <summary>A curve, the outcome of testing it against the particles, and whether it is to be fused.</summary>
internal sealed record TestedCurve(SettledCurve Curve, Compatibility Compatibility, bool Admitted)
{
    /// <param name="emOnly">The constrained method's map without the curve. A smeared map would be too large.</param>
    public static TestedCurve Of(SettledCurve curve, DensityMap emOnly, FusionRequest request, RunContext context)
    {
        // Both are largely serial. The curve keeps its p(r) for the solver and the report.
        Compatibility outcome = null!;
        context.Workers.Together(
            () => outcome = new CurveTest(emOnly, request.Views, context.Workers).Of(curve),
            () => _ = curve.Distances);
        if (outcome.Compatible && curve.Guinier is null)
        {
            context.Notices.Warn(
                $"{curve.Raw.Name} has no Guinier range, so it could be tested only loosely against the particles.");
        }

        if (request.Force && !outcome.Compatible)
        {
            context.Notices.Warn(outcome.Admits(request.Force)
                ? $"The curve does not fit, and is fused only because of {Mention.Force.On}. "
                    + "A wrong curve harms the map."
                : $"The curve cannot be compared with the particles, so not even {Mention.Force.On} fuses it.");
        }

        return new TestedCurve(curve, outcome, outcome.Admits(request.Force));
    }
}
