using System.Numerics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using MathNet.Numerics;

namespace FusionBridge.Fusion;

/// <summary>
/// The plain map's spectrum on some grid, and how far each of its voxels can be trusted: one of weight W has the
/// noise variance N / W, with an N for each shell. training/features.py does the same for the network's training.
/// </summary>
internal sealed class MeasuredSpectrum
{
    /// <summary>Profiles are smoothed over this many 1/Å. By design: about one shell of a small particle.</summary>
    private const double Smoothing = 0.008;

    /// <summary>Power that does not show counts as this share of the noise, so that ratios stay finite.</summary>
    private const double LeastPowerToNoise = 0.02;

    private readonly float[] _weights;
    private readonly double[] _weightSums, _rawNoise, _leastPower, _noise, _typicalWeight;

    /// <param name="weights">A <see cref="FourierVoxels.Table"/>.</param>
    /// <param name="signal">The particle's mean |F|² on each shell.</param>
    /// <param name="noise">N on each shell.</param>
    public MeasuredSpectrum(FourierVoxels voxels, Spectrum plain, float[] weights, double[] signal, double[] noise)
    {
        (Voxels, Plain, _weights, _rawNoise) = (voxels, plain, weights, noise);
        _weightSums = voxels.SumByShell<double>(voxel => weights[voxel.Index]);
        double[] typical = Mean(voxel => weights[voxel.Index]);
        _leastPower = [.. noise.Zip(typical, (n, weight) => LeastPowerToNoise * n / weight)];
        (_noise, _typicalWeight) = (Smoothed(noise), Smoothed(typical));
        Signal = Smoothed([.. signal.Zip(_leastPower, Math.Max)]);
    }

    public FourierVoxels Voxels { get; }

    public Spectrum Plain { get; }

    /// <summary>The particle's mean |F|² on each shell, smoothed and positive.</summary>
    public double[] Signal { get; }

    /// <summary>The sums' data within the sphere that a cube about the map's centre holds.</summary>
    public static MeasuredSpectrum Of(SolverInput images, CentralCube cube, Workers workers)
    {
        (FourierSums sums, ShellStatistics statistics, MapGrid grid) = (images.Sums, images.Statistics, cube.Grid);
        double toShell = sums.Grid.WidthAngstrom / grid.WidthAngstrom;
        double radiusAngstrom = Math.Min(grid.WidthAngstrom, sums.Grid.WidthAngstrom) / 2;
        double unit = Math.Pow(sums.Grid.WidthAngstrom / grid.PixelSizeAngstrom, 4);
        var voxels = new FourierVoxels(grid, Math.Min(grid.Size / 2, (int)(sums.Grid.Size / 2 / toShell)), workers);
        float[] weights = voxels.Table(voxel =>
            voxel.Shell == 0 ? 0 : WeightAt(sums, sums.Padding * toShell * new Vector3D(voxel.X, voxel.Y, voxel.Z)));
        return new MeasuredSpectrum(
            voxels,
            Spectrum.Of(cube.CutSphere(PlainMap.From(sums, workers), workers), workers),
            weights,
            Profile(statistics.SharedPower, unit),
            Profile(statistics.Noise, unit * NoiseShare(sums, radiusAngstrom)));

        double[] Profile(double[] table, double factor) =>
            [.. Enumerable.Range(0, voxels.Shells).Select(k => factor * ShellStatistics.At(table, k * toShell))];
    }

    /// <summary>Noise fills the sums' whole period, and a sphere holds this share of it.</summary>
    public static double NoiseShare(FourierSums sums, double radiusAngstrom) =>
        4 * Math.PI / 3 * Math.Pow(radiusAngstrom / (sums.Padding * sums.Grid.WidthAngstrom), 3);

    /// <summary>W of the voxel nearest to a point with X ≥ 0, in the sums' own voxels; 0 past Nyquist.</summary>
    public static double WeightAt(FourierSums sums, Vector3D k)
    {
        Span<Vector3> row = sums.Row((int)Math.Round(k.Y), (int)Math.Round(k.Z));
        return Math.Round(k.X) < row.Length ? row[(int)Math.Round(k.X)].Z : 0;
    }

    /// <summary>The weight from 0 to 1 that an ideal filter gives to the data at a voxel.</summary>
    public double MeasuredShare(FourierVoxel voxel) => Share(_weights[voxel.Index], Signal, voxel.Shell);

    /// <summary>The same where a shell's data lie. It falls to 0 at the data's resolution.</summary>
    public double UsefulShare(int shell) => Share(_typicalWeight[shell], Signal, shell);

    /// <summary>What a solution leaves of the data, Wiener-filtered: next to nothing if that is only noise.</summary>
    public Spectrum SystematicMisfit(Spectrum solution)
    {
        double[] power = Mean(voxel => (voxel.In(Plain) - voxel.In(solution)).MagnitudeSquared());
        double[] noisePerN = Mean(voxel => _weights[voxel.Index] > 0 ? 1.0 / _weights[voxel.Index] : 0);
        double[] excess = Smoothed(
            [.. power.Select((all, shell) => Math.Max(all - _rawNoise[shell] * noisePerN[shell], _leastPower[shell]))]);
        return Voxels.Spectrum(
            voxel => Share(_weights[voxel.Index], excess, voxel.Shell) * (voxel.In(Plain) - voxel.In(solution)));
    }

    private double Share(double weight, double[] power, int shell) =>
        weight * power[shell] / (weight * power[shell] + _noise[shell]);

    /// <summary>Each shell's mean under the weights; NaN where there are none.</summary>
    private double[] Mean(Func<FourierVoxel, double> value) =>
        [.. Voxels.SumByShell(voxel => _weights[voxel.Index] * value(voxel)).Zip(_weightSums, (sum, all) => sum / all)];

    /// <summary>A Gaussian mean of the logarithm, over the shells that have data. The origin has none.</summary>
    private double[] Smoothed(double[] profile)
    {
        int[] known = [.. Enumerable.Range(1, profile.Length - 1).Where(shell => _weightSums[shell] > 0)];
        double sigma = Smoothing * Voxels.Grid.WidthAngstrom;
        return [.. profile.Select((_, shell) =>
        {
            int nearest = known.MinBy(other => Math.Abs(other - shell));
            double[] kernel = [.. known.Select(other => Math.Exp(-0.5 * Math.Pow((other - nearest) / sigma, 2)))];
            return Math.Exp(known.Zip(kernel, (other, k) => k * Math.Log(profile[other])).Sum() / kernel.Sum());
        })];
    }
}
