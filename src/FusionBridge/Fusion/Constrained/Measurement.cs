using System.Numerics;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// What the images say of each Fourier voxel of a solver's grid: a value Y and its precision W, stored as W·Y and W.
/// Y is the unscaled transform of the density in units of <see cref="DensityUnit"/>, so W is one over the variance
/// that white noise would need in each real voxel to disturb Y as much.
/// </summary>
internal sealed class Measurement
{
    /// <summary>No value is trusted to better than this share of its shell's amplitude: poses and CTFs are not exact.</summary>
    private const double ModelError = 0.05;

    /// <summary>The scale of the features by which the noise level is stated.</summary>
    private const double LevelResolutionAngstrom = 10;

    private readonly ComplexPlane[] _data;
    private readonly AlignedArray<float>[] _weights;
    private readonly double[] _periodsVoxels;

    /// <param name="densityUnit">The grey value that counts as 1.</param>
    public Measurement(FourierSums sums, ShellStatistics statistics, SolverGrid grid, double densityUnit, Workers workers)
    {
        Grid = grid;
        DensityUnit = densityUnit;
        double sumsPeriod = sums.Padding * sums.Grid.WidthAngstrom / grid.PixelSizeAngstrom;
        _periodsVoxels = Regridder.Coincides(sums, grid.Period) ? [sumsPeriod] : [sumsPeriod, grid.Size];

        double toGrid = Math.Pow(sums.Grid.Size, 2) * Math.Pow(sums.Grid.PixelSizeAngstrom / grid.PixelSizeAngstrom, 3) / densityUnit;
        double cube = Math.Pow(grid.Size, 3), toShell = sums.Grid.WidthAngstrom / grid.Period.WidthAngstrom;
        int radius = grid.Size / 2;
        float[] noise = Table(statistics.Noise, toGrid * toGrid / cube);
        float[] doubt = Table(statistics.Signal, toGrid * toGrid / cube * ModelError * ModelError);
        PriorPrecision = Array.ConvertAll(doubt, d => (float)(ModelError * ModelError / d));

        using FourierSums near = Regridder.Onto(grid.Period, sums, workers);
        _data = new ComplexPlane[grid.Size];
        _weights = new AlignedArray<float>[grid.Size];
        workers.For(grid.Size, y =>
        {
            ComplexPlane data = _data[y] = new ComplexPlane(grid.Size, grid.Size / 2 + 1);
            _weights[y] = new(data.Blocks.Length * ComplexLanes.Count);
            for (int z = 0, ky = VolumeFft.Signed(y, grid.Size); z < grid.Size; z++)
            {
                int kz = VolumeFft.Signed(z, grid.Size);
                Span<Vector4> row = near.Row(ky, kz);
                Span<float> weights = WeightRow(ky, z);
                for (int kx = 0, square = ky * ky + kz * kz; kx < row.Length; square += 2 * kx++ + 1)
                {
                    float variance = noise[square] + row[kx].Z * doubt[square];
                    ComplexPlane.Set(data.Row(z), kx, (float)toGrid * row[kx].X / variance, (float)toGrid * row[kx].Y / variance);
                    weights[kx] = row[kx].Z / variance;
                }
            }
        });

        double shell = Math.Min(sums.Grid.WidthAngstrom / LevelResolutionAngstrom, 0.4 * sums.Grid.Size);
        double weight = ShellStatistics.At(statistics.MeanWeight, shell) * Math.Pow(sumsPeriod / grid.Size, 3);
        Level = weight * cube / (toGrid * toGrid)
            / (ShellStatistics.At(statistics.Noise, shell) + weight * ShellStatistics.At(statistics.Signal, shell) * ModelError * ModelError);

        float[] Table(double[] shells, double factor) =>
            [.. Enumerable.Range(0, radius * radius + 1).Select(square => (float)(factor * ShellStatistics.At(shells, Math.Sqrt(square) * toShell)))];
    }

    public SolverGrid Grid { get; }

    public double DensityUnit { get; }

    /// <summary>The mean W at 10 Å. The strengths of the priors follow it, so that no user has to set them.</summary>
    public double Level { get; }

    /// <summary>One over the signal's variance, in the units of W, for each |K|² up to Nyquist.</summary>
    public float[] PriorPrecision { get; }

    /// <summary>W·Y on the sheet of one ky.</summary>
    public ComplexPlane Data(int ky) => _data[VolumeFft.Wrapped(ky, Grid.Size)];

    /// <summary>W on the sheet of one ky, with a lane for each of <see cref="Data"/>.</summary>
    public Span<float> Weights(int ky) => _weights[VolumeFft.Wrapped(ky, Grid.Size)].Span;

    public Span<float> WeightRow(int ky, int row)
    {
        int pitch = Data(ky).BlocksPerRow * ComplexLanes.Count;
        return Weights(ky).Slice(row * pitch, pitch);
    }

    /// <summary>What the spreading of samples over Fourier voxels has left of the density at a radius in voxels.</summary>
    public double Loss(double radius) => _periodsVoxels.Aggregate(1.0, (loss, period) => loss * PlainMap.SpreadingLoss(radius, period));
}
