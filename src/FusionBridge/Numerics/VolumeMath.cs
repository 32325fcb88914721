using System.Numerics.Tensors;

namespace FusionBridge.Numerics;

/// <summary>Work on all voxels of a volume, a plane to a task. No result depends on the number of threads.</summary>
internal static class VolumeMath
{
    public static double Sum(this Volume volume, Workers workers) =>
        volume.SumOverPlanes(workers, z => TensorPrimitives.Sum<float>(volume.Plane(z)));

    public static double SumOfSquares(this Volume volume, Workers workers) =>
        volume.SumOverPlanes(workers, z => TensorPrimitives.SumOfSquares<float>(volume.Plane(z)));

    /// <summary>Runs an action on each plane, which it may change.</summary>
    public static void ForEachPlane(this Volume volume, Workers workers, Action<Span<float>> action) =>
        workers.For(volume.Size, z => action(volume.Plane(z)));

    /// <summary>Adds another volume of the same size, times a factor.</summary>
    public static void Add(this Volume volume, Volume other, Workers workers, float factor = 1) =>
        workers.For(
            volume.Size, z => TensorPrimitives.MultiplyAdd(other.Plane(z), factor, volume.Plane(z), volume.Plane(z)));

    public static double SumOverPlanes(this Volume volume, Workers workers, Func<int, double> ofPlane) =>
        workers.Map(volume.Size, ofPlane).Sum();
}
