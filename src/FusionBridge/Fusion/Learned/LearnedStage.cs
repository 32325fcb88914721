using System.Numerics;
using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using MathNet.Numerics;
using static FusionBridge.Fusion.Learned.LearnedSettings;

namespace FusionBridge.Fusion.Learned;

/// <summary>
/// Adds fine detail in the gap from a network that knows proteins, as far as a test on hidden data shows it to help.
/// </summary>
internal sealed class LearnedStage
{
    private readonly SolverInput _images;
    private readonly ParticleExtent _extent;
    private readonly Workers _workers;
    private readonly HiddenCone _cone;
    private readonly CentralCube _cube;
    private readonly MeasuredSpectrum _data;

    /// <summary>Runs the test.</summary>
    public LearnedStage(
        SolverInput images, ParticleExtent extent, DirectionalSignal signal, Workers workers, Action<double> progress)
    {
        (_images, _extent, _workers, _cone) = (images, extent, workers, HiddenCone.Of(signal));
        Volume solved;
        MeasuredSpectrum remaining;
        using (FourierSums sums = CopyToNetworkResolution(images.Sums, workers))
        {
            SolverInput copy = images with { Sums = sums };
            _cube = CentralCube.Around(sums.Grid, extent.Support.RadiusAngstrom, VoxelAngstrom);
            _data = MeasuredSpectrum.Of(copy, _cube, workers);
            _cone.Erase(sums, workers);
            solved = new ConstrainedFusion(copy, extent, workers).Solve(null, share => progress(share / 2));
            remaining = MeasuredSpectrum.Of(copy, _cube, workers);
        }

        Prediction predicted = Predict(remaining, _cube.Cut(solved, workers), share => progress((1 + share) / 2));
        Volume change = _cube.Paste(predicted.Change.ToVolume(workers), workers);
        Bands = HiddenDataTest.Score(images, _cone, solved, change, predicted.ParticleVolume, workers);
    }

    /// <summary>The test's outcome, from coarse to fine.</summary>
    public IReadOnlyList<LearnedBand> Bands { get; }

    /// <summary>Why the network could not help these data, as the end of a sentence; null if it might.</summary>
    public static string? ReasonToSkip(DirectionalSignal signal) => signal switch
    {
        { ResolutionAngstrom: > CoarsestDataAngstrom } => FormattableString.Invariant(
            $"the data end at {Words.Angstrom(signal.ResolutionAngstrom)}, and it needs {CoarsestDataAngstrom} Å"),
        { MissingShare: < LeastMissingShare } => "the views leave no gap",
        _ => PriorNetwork.CanRun ? null : "ONNX Runtime, which runs it, cannot be loaded on this system",
    };

    /// <summary>The most memory that the stage takes beside the sums, for a particle that fills a grid.</summary>
    public static long MemoryBytes(MapGrid grid)
    {
        const int Volumes = 22;
        int size = (int)(grid.WidthAngstrom / VoxelAngstrom);
        return 2 * grid.PixelSizeAngstrom > CoarsestDataAngstrom
            ? 0
            : PriorNetwork.MemoryBytes + Volumes * sizeof(float) * (long)Math.Pow(size, 3);
    }

    /// <param name="solution">On the sums' grid. It is not changed, and comes back itself if the test failed.</param>
    public LearnedMap Improve(Volume solution, Action<double> progress)
    {
        if (Bands.All(band => band.Weight == 0))
        {
            progress(1);
            return new LearnedMap(solution, null, new LearnedSummary(null, 0, Bands));
        }

        FourierVoxels voxels = _data.Voxels;
        Volume start = _cube.Cut(Resampling.OnGrid(solution, _cube.Map, _workers).Volume, _workers);
        Prediction predicted = Predict(_data, start, progress);
        double[] weights = [.. Enumerable.Range(0, voxels.Shells)
            .Select(shell => Bands.ElementAtOrDefault(HiddenDataTest.BandOf(shell, voxels.Grid))?.Weight ?? 0)];
        Volume change = Symmetrised(voxels.Volume(voxel => weights[voxel.Shell] * voxel.In(predicted.Change)));

        MapGrid grid = _images.Sums.Grid;
        Volume map = Resampling.OnGrid(_cube.Paste(change, _workers), grid, _workers).Volume;
        map = VolumeSampling.Averaged(map, _images.Symmetry.GridRotations, _workers);
        _extent.Support.Confine(map, grid.PixelSizeAngstrom, _workers);
        double added = map.SumOfSquares(_workers);
        map.Add(solution, _workers);

        var variance = new DensityMap(predicted.Variance, voxels.Grid.PixelSizeAngstrom);
        double share = added / map.SumOfSquares(_workers);
        return new LearnedMap(map, variance, new LearnedSummary(null, share, WithShares(start, change)));
    }

    /// <summary>The test erases part of the copy, and need not solve for detail that the network cannot see.</summary>
    private static FourierSums CopyToNetworkResolution(FourierSums sums, Workers workers)
    {
        int size = LineFft.FastLength((int)(sums.Grid.WidthAngstrom / VoxelAngstrom));
        MapGrid grid = sums.Grid.Resized(Math.Min(size, sums.Grid.Size));
        FourierSums copy = sums.Core is null ? new(grid, sums.Padding) : FourierSums.WithCore(grid);
        Copy(sums, copy);
        return copy;

        void Copy(FourierSums from, FourierSums to)
        {
            int reach = to.RadiusWithRim;
            workers.For(2 * reach + 1, plane =>
            {
                for (int ky = plane - reach, kz = -reach; kz <= reach; kz++)
                {
                    from.Row(ky, kz, reach).CopyTo(to.Row(ky, kz, reach));
                }
            });
            if (to.Core is not null)
            {
                Copy(from.Core!, to.Core);
            }
        }
    }

    private Prediction Predict(MeasuredSpectrum data, Volume solution, Action<double> progress)
    {
        var input = new NetworkInput(data, solution, _workers);
        var region = Region.Above(input.Outline, LeastOutline, MarginVoxels);
        using var network = new PriorNetwork(_workers);
        double done = 0;
        return Prediction.Of(network, input, region, _cone.NearestGridAxis, _workers, () => progress(++done / Rounds));
    }

    /// <summary>For rotations that miss the grid. They are interpolated on finer voxels, which blurs less.</summary>
    private Volume Symmetrised(Volume change)
    {
        if (_images.Symmetry.CosetRotations is not { Count: > 1 } rotations)
        {
            return change;
        }

        Volume fine = Resampling.Resized(change, 2 * change.Size, _workers);
        return Resampling.Resized(VolumeSampling.Averaged(fine, rotations, _workers), change.Size, _workers);
    }

    private LearnedBand[] WithShares(Volume start, Volume change)
    {
        Spectrum before = Spectrum.Of(start, _workers), added = Spectrum.Of(change, _workers);
        double[] part = Power(voxel => voxel.In(added)), all = Power(voxel => voxel.In(before) + voxel.In(added));
        return [.. Bands.Select((band, i) => band with { PowerShare = i < all.Length ? part[i] / all[i] : 0 })];

        double[] Power(Func<FourierVoxel, Complex> value) => HiddenDataTest.ByBand(
            _data.Voxels.Grid, _data.Voxels.SumByShell(voxel => value(voxel).MagnitudeSquared()));
    }
}

/// <param name="Variance">Of the error, up to a factor and on the network's grid. Null if that changed nothing.</param>
internal sealed record LearnedMap(Volume Map, DensityMap? Variance, LearnedSummary Summary);
