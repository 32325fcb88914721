using System.Numerics.Tensors;
using FusionBridge.Numerics;
using static FusionBridge.Fusion.Learned.LearnedSettings;

namespace FusionBridge.Fusion.Learned;

/// <summary>
/// What the network is shown of a solution, as in training/features.py. Its maps are whitened, so that the true density
/// has a variance of about 1 within the particle whatever the grey scale and the B-factor.
/// </summary>
internal sealed class NetworkInput
{
    /// <summary>Whitening leaves the power falling as 1 / frequency from this resolution on. As trained.</summary>
    private const double FlatUntilAngstrom = 30;

    /// <param name="solution">On the data's grid, with some positive density.</param>
    public NetworkInput(MeasuredSpectrum data, Volume solution, Workers workers)
    {
        FourierVoxels voxels = Voxels = data.Voxels;
        double width = voxels.Grid.WidthAngstrom;
        Spectrum solved = Spectrum.Of(solution, workers), misfit = data.SystematicMisfit(solved);
        Restored = voxels.Spectrum(voxel => Reach(voxel.Radius / width) * voxel.In(misfit));
        Freedom = voxels.Table(
            voxel => Reach(voxel.Radius / width) * data.UsefulShare(voxel.Shell) * (1 - data.MeasuredShare(voxel)));

        double blur = -2 * Math.Pow(Math.PI * OutlineBlurAngstrom / width, 2);
        Outline = voxels.Volume(voxel => Math.Exp(blur * voxel.Radius * voxel.Radius) * voxel.In(solved));
        TensorPrimitives.Max(Outline.Data, 0, Outline.Data);
        double mass = Outline.Sum(workers), level = Outline.SumOfSquares(workers) / mass;
        TensorPrimitives.Divide(Outline.Data, (float)level, Outline.Data);
        ParticleVoxels = mass / level;

        double[] shape = [.. data.Signal.Select((signal, shell) =>
            data.UsefulShare(shell) / Math.Sqrt(signal * Math.Max(shell / width, 1 / FlatUntilAngstrom)))];
        double power = 2 * voxels.SumByShell(voxel => data.Signal[voxel.Shell] * Math.Pow(shape[voxel.Shell], 2)).Sum();
        double deviation = Math.Sqrt(power / Math.Pow(solution.Size, 3) / ParticleVoxels);
        Whitening = [.. shape.Select(factor => factor / deviation)];

        Measured = Part(data.MeasuredShare);
        Inferred = Part(voxel => 1 - data.MeasuredShare(voxel));

        Volume Part(Func<FourierVoxel, double> share) =>
            voxels.Volume(voxel => share(voxel) * Whitening[voxel.Shell] * (voxel.In(solved) + voxel.In(Restored)));
    }

    public FourierVoxels Voxels { get; }

    public Volume Measured { get; }

    public Volume Inferred { get; }

    /// <summary>The blurred solution: about 1 in the particle, and 0 in the solvent.</summary>
    public Volume Outline { get; }

    /// <summary>The particle's volume.</summary>
    public double ParticleVoxels { get; }

    /// <summary>Measured detail that the solver clipped, and that the network's maps have back. Not whitened.</summary>
    public Spectrum Restored { get; }

    /// <summary>A factor for each shell.</summary>
    public double[] Whitening { get; }

    /// <summary>The share of a proposal that each Fourier voxel lets through: none where the images decide.</summary>
    public float[] Freedom { get; }

    private static double Reach(double frequency) =>
        Math.Clamp((frequency - 1 / FirstAngstrom) / (1 / FullAngstrom - 1 / FirstAngstrom), 0, 1);
}
