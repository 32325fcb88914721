using System.Numerics.Tensors;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Constrained;

/// <summary>How far an iteration has settled.</summary>
/// <param name="LastChange">|xₙ − xₙ₋₁| / |xₙ| over the last round.</param>
internal sealed record Convergence(int Iterations, double LastChange)
{
    public static Convergence Of(int iterations, Volume before, Volume after) => new(
        iterations,
        TensorPrimitives.Distance<float>(before.Data, after.Data)
            / Math.Max(TensorPrimitives.Norm<float>(after.Data), float.Epsilon));
}
