using System.Numerics.Tensors;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion;

/// <summary>
/// Gives back what the solver clips. Real maps have a negative halo, and hollows that are lighter than ice. Where views
/// are missing, positivity is worth that loss, and the misfit would come back as streaks; where none are, it is not.
/// </summary>
internal sealed class NegativeDensity
{
    /// <summary>
    /// All comes back while the first share of directions is sparse, and nothing from the second, which views within
    /// 55° of one axis leave. By design.
    /// </summary>
    private const double SparseForAll = 0.03, SparseForNone = 0.18;

    private readonly Lazy<MeasuredSpectrum> _data;
    private readonly Support? _bounds;
    private readonly Workers _workers;

    /// <param name="bounds">The user's own, outside which the map stays empty.</param>
    public NegativeDensity(SolverInput images, DirectionalSignal signal, Support? bounds, Workers workers)
    {
        _data = new(() => MeasuredSpectrum.Of(images, CentralCube.Whole(images.Sums.Grid), workers));
        (_bounds, _workers) = (bounds, workers);
        Share = Math.Clamp((SparseForNone - signal.SparseShare) / (SparseForNone - SparseForAll), 0, 1);
    }

    /// <summary>How much of the misfit beyond the noise is given back, from 0 to 1.</summary>
    public double Share { get; }

    /// <summary>The solution itself if there is nothing to give back; it is never changed.</summary>
    public Volume Restore(Volume solution)
    {
        if (Share == 0)
        {
            return solution;
        }

        Volume misfit = _data.Value.SystematicMisfit(Spectrum.Of(solution, _workers)).ToVolume(_workers);
        _bounds?.Confine(misfit, _data.Value.Voxels.Grid.PixelSizeAngstrom, _workers);
        TensorPrimitives.MultiplyAdd(misfit.Data, (float)Share, solution.Data, misfit.Data);
        return misfit;
    }
}
