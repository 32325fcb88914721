using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion;

/// <summary>
/// Signal over noise in a sample of directions on each shell, with the noise of the particle's own sphere. It is cheap
/// to find, and decides which of the steps after the solver have anything to do.
/// </summary>
internal sealed class DirectionalSignal
{
    /// <summary>The ratio in a whole map when its halves correlate by 0.143.</summary>
    private const double LeastResolvedRatio = 1.0 / 3;

    /// <summary>A direction with less than this share of its shell's mean weight is missing. By design.</summary>
    private const double LeastRelativeWeight = 0.05;

    /// <summary>With less than this it is sparse. By design: more than junk in random poses gives to a gap.</summary>
    private const double SparseRelativeWeight = 0.3;

    /// <summary>On lower shells a voxel could bridge a gap; on higher ones few images leave holes.</summary>
    private const int ShellOfCoverage = 12;

    private readonly double[][] _ratios;

    public DirectionalSignal(SolverInput images, double radiusAngstrom, Workers workers)
    {
        (FourierSums sums, ShellStatistics statistics) = (images.Sums, images.Statistics);
        double noiseShare = MeasuredSpectrum.NoiseShare(sums, radiusAngstrom);
        Grid = sums.Grid;
        Power = [.. statistics.SharedPower.Take(Grid.Size / 2).Select(power => Math.Max(power, 0))];
        _ratios = new double[Power.Length][];
        workers.For(Power.Length, shell =>
        {
            double perWeight = Power[shell] / (noiseShare * statistics.Noise[shell]);
            _ratios[shell] = [.. Weights(sums, Math.Max(shell, 1)).Select(weight => perWeight * weight)];
        });

        double[] coverage = [.. Weights(sums, Math.Min(ShellOfCoverage, Power.Length - 1))];
        double mean = coverage.Average();
        MissingShare = coverage.Average(weight => weight < LeastRelativeWeight * mean ? 1 : 0);
        SparseShare = coverage.Average(weight => weight < SparseRelativeWeight * mean ? 1 : 0);
        TypicalRatio = [.. _ratios.Select(all => all.Sum() is > 0 and var sum ? all.Sum(r => r * r) / sum : 0)];

        // One shell may lie on a zero of the CTF, so the signal ends only where the next lacks it too.
        LastShell = Enumerable.Range(1, Power.Length - 1).FirstOrDefault(
            shell => TypicalRatio.Skip(shell + 1).Take(2).All(ratio => ratio < LeastResolvedRatio), 1);
    }

    /// <summary>About 3° apart, over the half sphere that the sums store.</summary>
    public static IReadOnlyList<Vector3D> Directions { get; } =
        [.. Vector3D.EvenDirections(4000).Where(direction => direction.X >= 0)];

    public MapGrid Grid { get; }

    /// <summary>The particle's mean |F|² on each shell below Nyquist, in the sums' units.</summary>
    public double[] Power { get; }

    /// <summary>Each shell's ratio where its data lie: the mean over directions, weighted by itself.</summary>
    public double[] TypicalRatio { get; }

    /// <summary>The share of directions that next to no image reaches.</summary>
    public double MissingShare { get; }

    /// <summary>The share that few images reach, or none.</summary>
    public double SparseShare { get; }

    /// <summary>The last shell that the measured directions resolve.</summary>
    public int LastShell { get; }

    public double ResolutionAngstrom => Grid.WidthAngstrom / LastShell;

    /// <summary>For each of the <see cref="Directions"/>, the weight that an ideal filter gives to the data.</summary>
    public IEnumerable<double> MeasuredShares(int shell) => _ratios[shell].Select(ratio => ratio / (1 + ratio));

    private static IEnumerable<double> Weights(FourierSums sums, int shell) =>
        Directions.Select(direction => MeasuredSpectrum.WeightAt(sums, sums.Padding * shell * direction));
}
