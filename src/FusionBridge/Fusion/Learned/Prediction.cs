using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Learned;

/// <summary>What the network would add to a solution, before it is judged.</summary>
/// <param name="Variance">Of the error that would remain at each voxel, up to a factor.</param>
/// <param name="ParticleVolume">In Å³.</param>
internal sealed record Prediction(Spectrum Change, Volume Variance, double ParticleVolume)
{
    /// <summary>The network learnt the log of the squared error plus this. As trained.</summary>
    private const float VarianceFloor = 0.01f;

    /// <summary>Rounds of a proposal and the Fourier step that restrains it, as in training/network.py.</summary>
    /// <param name="upAxis">The grid's axis that is nearest to the gap's.</param>
    public static Prediction Of(
        PriorNetwork network, NetworkInput input, Region region, int upAxis, Workers workers, Action? onRound = null)
    {
        FourierVoxels voxels = input.Voxels;
        Volume change = new(voxels.Grid.Size, workers), variance = change, inferred = input.Inferred.Clone(workers);
        for (int round = 0; round < LearnedSettings.Rounds; round++)
        {
            (Volume proposal, variance) =
                network.Run([input.Measured, inferred, change, input.Outline], region, upAxis);
            var proposed = Spectrum.Of(proposal, workers);
            Volume step = voxels.Volume(voxel => input.Freedom[voxel.Index] * voxel.In(proposed));
            change.Add(step, workers);
            inferred.Add(step, workers);
            onRound?.Invoke();
        }

        // Outside the region the network did not run, and left zeros.
        variance.ForEachPlane(workers, plane =>
        {
            foreach (ref float value in plane)
            {
                value = value == 0 ? 0 : Math.Max(MathF.Exp(value) - VarianceFloor, 0);
            }
        });

        var whitened = Spectrum.Of(change, workers);
        return new Prediction(
            voxels.Spectrum(voxel => input.Freedom[voxel.Index] > 0
                ? voxel.In(input.Restored) + voxel.In(whitened) / input.Whitening[voxel.Shell]
                : 0),
            variance,
            input.ParticleVoxels * Math.Pow(voxels.Grid.PixelSizeAngstrom, 3));
    }
}
