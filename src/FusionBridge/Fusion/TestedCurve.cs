using FusionBridge.Diagnostics;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Fusion;

/// <summary>A curve, the outcome of testing it against the particles, and whether it is to be fused.</summary>
internal sealed record TestedCurve(SettledCurve Curve, Compatibility Compatibility, bool Admitted)
{
    /// <summary>Of the map that it was tested on; null if that shows no particle.</summary>
    public SolutionModel? Model { get; private init; }

    /// <param name="emOnly">The constrained method's map without the curve. A smeared map would be too large.</param>
    public static TestedCurve Of(SettledCurve curve, DensityMap emOnly, ViewSet? views, bool force, RunContext context)
    {
        // Both are largely serial. The curve keeps its p(r) for the solver and the report.
        CurveTest test = null!;
        Compatibility outcome = null!;
        context.Workers.Together(
            () => outcome = (test = new(emOnly, views, context.Workers)).Of(curve), () => _ = curve.Distances);
        if (outcome.Compatible && curve.Guinier is null)
        {
            context.Notices.Warn(
                $"{curve.Raw.Name} has no Guinier range, so it could be tested only loosely against the particles.");
        }

        if (force && !outcome.Compatible)
        {
            context.Notices.Warn(outcome.Admits(force)
                ? $"The curve does not fit, and is fused only because of {Mention.Force.On}. "
                    + "A wrong curve harms the map."
                : $"The curve cannot be compared with the particles, so not even {Mention.Force.On} fuses it.");
        }

        return new TestedCurve(curve, outcome, outcome.Admits(force)) { Model = test.Model };
    }
}
