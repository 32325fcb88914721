using System.Numerics.Tensors;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Constrained;

/// <summary>A density without its inner detail, which tells particle from solvent.</summary>
/// <param name="Level">The mean of the blurred density, weighted by itself. It is positive.</param>
internal sealed record BlurredDensity(Volume Blurred, float Level)
{
    /// <param name="storage">A volume that may be overwritten; null to make one.</param>
    public static BlurredDensity Of(
        Volume density, double sigmaVoxels, PointGroup symmetry, Workers workers, Volume? storage = null)
    {
        Volume blurred = storage ?? new Volume(density.Size, workers);
        GaussianBlur.Apply(density, blurred, sigmaVoxels, workers);

        // The priors are not convex, and would let copies that should be equal drift apart.
        blurred = VolumeSampling.Averaged(blurred, symmetry.GridRotations, workers);
        blurred = VolumeSampling.Averaged(blurred, symmetry.CosetRotations, workers);

        var planes = new (double Sum, double Squares)[blurred.Size];
        workers.For(planes.Length, z =>
            planes[z] = (
                TensorPrimitives.Sum<float>(blurred.Plane(z)), TensorPrimitives.SumOfSquares<float>(blurred.Plane(z))));
        double level = planes.Sum(plane => plane.Squares) / planes.Sum(plane => plane.Sum);
        return new BlurredDensity(blurred, level > 0 ? (float)level : 1);
    }
}
