using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Constrained;

/// <summary>A density without its inner detail, which tells particle from solvent.</summary>
/// <param name="Level">The mean of the blurred density, weighted by itself. It is positive.</param>
internal sealed record BlurredDensity(Volume Blurred, float Level)
{
    public static BlurredDensity Of(Volume density, double sigmaVoxels, PointGroup symmetry, Workers workers)
    {
        Volume blurred = GaussianBlur.Of(density, sigmaVoxels, workers);

        // The priors are not convex, and would let copies that should be equal drift apart.
        blurred = VolumeSampling.Averaged(blurred, symmetry.GridRotations, workers);
        blurred = VolumeSampling.Averaged(blurred, symmetry.CosetRotations, workers);

        double level = blurred.SumOfSquares(workers) / blurred.Sum(workers);
        return new BlurredDensity(blurred, level > 0 ? (float)level : 1);
    }
}
