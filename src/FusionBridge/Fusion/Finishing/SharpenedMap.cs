using System.Numerics.Tensors;
using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Learned;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Finishing;

/// <summary>The best map as a model builder wants it, and its expected RMS error at each voxel.</summary>
internal sealed record SharpenedMap(DensityMap Map, DensityMap Error, SharpeningSummary Summary)
{
    /// <param name="outputGrid">As wide as the sums' grid, and at least as fine.</param>
    public static SharpenedMap Of(LearnedMap best, DirectionalSignal signal, MapGrid outputGrid, Workers workers)
    {
        var sharpening = Sharpening.Of(signal);
        double[] filter = sharpening.Filter;
        var spectrum = Spectrum.Of(best.Map, workers);
        Volume map = new FourierVoxels(signal.Grid, Array.FindLastIndex(filter, factor => factor > 0) + 1, workers)
            .Volume(voxel => filter[voxel.Shell] * voxel.In(spectrum));
        Volume error = ExpectedError.Of(map, filter, signal, best.Summary.Bands, best.Variance, workers);
        double relative = Math.Sqrt(error.SumOfSquares(workers) / map.SumOfSquares(workers));

        // Resampling rings a little, and an error is never negative.
        DensityMap resampled = Resampling.OnGrid(error, outputGrid, workers);
        resampled.Volume.ForEachPlane(workers, plane => TensorPrimitives.Abs<float>(plane, plane));
        return new SharpenedMap(
            Resampling.OnGrid(map, outputGrid, workers),
            resampled,
            new SharpeningSummary(sharpening.BFactor, signal.ResolutionAngstrom, filter, relative));
    }
}
