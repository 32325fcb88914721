using System.Numerics.Tensors;
using FusionBridge.Numerics;

namespace FusionBridge.Tests.Support;

/// <summary>How one map follows another, voxel by voxel.</summary>
/// <param name="Scale">The factor on the second map that comes closest to the first.</param>
internal readonly record struct Correlation(double Coefficient, double Scale)
{
    public static Correlation Of(DensityMap first, DensityMap second)
    {
        float[] a = Centred(first), b = Centred(second);
        return new(
            TensorPrimitives.CosineSimilarity<float>(a, b),
            TensorPrimitives.Dot<float>(a, b) / TensorPrimitives.Dot<float>(b, b));

        static float[] Centred(DensityMap map)
        {
            float mean = map.Volume.Data.Average();
            return [.. map.Volume.Data.Select(value => value - mean)];
        }
    }
}
