using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// What the images say of each Fourier voxel of a solver's grid: a value Y and its precision W.
/// Y is the density's unscaled transform, so 1 / W is the variance of white noise that would disturb it as much.
/// </summary>
/// <remarks>
/// Spreading data over voxels as coarse as these would pretend that F does not change between them, and flatten the
/// particle. So only the residual of a density is spread, and Y is that density's transform plus the mean residual.
/// Renewed every few iterations, this has the solution of the fine sums at the price of the coarse grid.
/// </remarks>
internal sealed class Measurement
{
    private readonly ResidualSpreader[] _spreaders;
    private readonly VolumeFft _fft;
    private readonly Workers _workers;
    private readonly ShellTerms[] _shellTerms;

    public Measurement(SolverInput input, SolverGrid grid, double radiusAngstrom, VolumeFft fft, Workers workers)
    {
        (FourierSums sums, ShellStatistics statistics, SolverSettings settings) =
            (input.Sums, input.Statistics, input.Settings);
        (Grid, _fft, _workers) = (grid, fft, workers);
        double scale = Math.Pow(sums.Grid.Size, 2) * Math.Pow(sums.Grid.PixelSizeAngstrom / grid.PixelSizeAngstrom, 3);
        _spreaders = Spreaders(sums, scale, settings.CoreFadeShells);

        // An error of the model is shared by all voxels of one speckle, whose size is set by the particle's.
        double unit = scale * scale / Math.Pow(grid.Size, 3);
        double toShell = sums.Grid.WidthAngstrom / grid.Period.WidthAngstrom;
        double modelShare =
            settings.ModelError * settings.ModelError * Math.Pow(grid.Period.WidthAngstrom / (4 * radiusAngstrom), 3);
        double shell = Math.Min(sums.Grid.WidthAngstrom / settings.NoiseResolutionAngstrom, 0.4 * sums.Grid.Size);
        while (shell > 1 && !(ShellStatistics.At(statistics.MeanWeight, shell) > 0))
        {
            shell--;
        }

        double weight = ShellStatistics.At(statistics.MeanWeight, shell) * Math.Pow(sums.Padding * toShell, 3);
        Noise = Math.Sqrt(unit * (ShellStatistics.At(statistics.Noise, shell) / weight + Signal(shell) * modelShare));
        _shellTerms = new ShellTerms[grid.Size / 2 * (grid.Size / 2) + 1];
        for (int square = 0; square < _shellTerms.Length; square++)
        {
            double radius = Math.Sqrt(square) * toShell, signal = Math.Max(unit * Signal(radius), 1e-3 * Noise * Noise);
            _shellTerms[square] = new(
                (float)(unit * ShellStatistics.At(statistics.Noise, radius)),
                (float)(modelShare * signal),
                (float)(1 / signal));
        }

        double Signal(double radius) => ShellStatistics.At(statistics.Signal, radius);
    }

    public SolverGrid Grid { get; }

    /// <summary>
    /// The noise of one voxel, as it is at 10 Å. The priors scale with it, so no user has to set them.
    /// </summary>
    public double Noise { get; }

    /// <summary>One over the signal's variance at a |K|² up to Nyquist, in the units of W.</summary>
    public float PriorPrecision(int square) => _shellTerms[square].PriorPrecision;

    /// <summary>The data and weights that are exact at this density.</summary>
    public WeightedData LinearisedAt(Volume density)
    {
        using var residual = new FourierSums(Grid.Period, padding: 1);
        foreach (ResidualSpreader spreader in _spreaders)
        {
            spreader.AddTo(residual, density);
        }

        residual.CompleteFriedelPlane();
        residual.Row(0, 0)[0] = Vector3.Zero;
        _fft.Load(density);
        var result = new WeightedData(Grid.Size);
        try
        {
            _fft.ReadSheets((ky, sheet) => Store(ky, sheet, residual, result));
            return result;
        }
        catch
        {
            result.Dispose();
            throw;
        }
    }

    /// <summary>The core speaks for the lowest shells, and hands over to the whole sums before its rim.</summary>
    private ResidualSpreader[] Spreaders(FourierSums sums, double scale, double fadeShells)
    {
        if (sums.Core is not { } core)
        {
            return [new(sums, Grid, scale, _ => 1, _workers)];
        }

        double rim = Math.Min(core.Grid.Size, sums.Grid.WidthAngstrom / Grid.PixelSizeAngstrom) / 2 - 1;
        var outer = new ResidualSpreader(sums, Grid, scale, shell => 1 - CoreShare(shell), _workers);
        return [outer, new(core, Grid, scale, CoreShare, _workers)];

        double CoreShare(double shell) => Math.Clamp((rim - shell) / fadeShells, 0, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(int ky, ComplexPlane density, FourierSums residuals, WeightedData result)
    {
        for (int row = 0; row < Grid.Size; row++)
        {
            int kz = VolumeFft.Signed(row, Grid.Size);
            ReadOnlySpan<Vector3> residual = residuals.Row(ky, kz);
            ReadOnlySpan<float> z = MemoryMarshal.Cast<ComplexLanes, float>(density.Row(row));
            Span<float> data = MemoryMarshal.Cast<ComplexLanes, float>(result.Values.Row(ky, row));
            Span<float> weights = MemoryMarshal.Cast<Vector<float>, float>(result.Weights.Row(ky, row));
            for (int kx = 0, square = ky * ky + kz * kz; kx < residual.Length; square += 2 * kx++ + 1)
            {
                (float noise, float modelVariance, _) = _shellTerms[square];
                Vector3 voxel = residual[kx] / (noise + residual[kx].Z * modelVariance);
                int re = ComplexPlane.RealIndex(kx), im = re + ComplexLanes.Count;
                data[re] = voxel.X + voxel.Z * z[re];
                data[im] = voxel.Y + voxel.Z * z[im];
                weights[kx] = voxel.Z;
            }
        }
    }

    /// <summary>A voxel with raw weight w has the variance Noise / w + ModelVariance.</summary>
    private readonly record struct ShellTerms(float Noise, float ModelVariance, float PriorPrecision);
}
