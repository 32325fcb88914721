using System.Numerics.Tensors;
using System.Text.RegularExpressions;
using FusionBridge.Formats;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Workflows;

/// <summary>
/// What the images said, without the images: the weights come from poses and CTFs, and the data from half maps.
/// </summary>
internal static partial class HalfMapEvidence
{
    private const int RoughSize = 32, Rounds = 2;
    private const string Remedy =
        "Give the two unfiltered half maps of these particles, such as run_half1_class001_unfil.mrc.";

    public static Evidence From(HalfMapPaths paths, FileScope scope, ParticleRun run)
    {
        DensityMap[] maps = [Read(scope.Resolve(paths.First), run), Read(scope.Resolve(paths.Second), run)];
        if (maps[0].Volume.Data.AsSpan().SequenceEqual(maps[1].Volume.Data))
        {
            throw new InputException(
                paths.Second, null, "The two half maps are the same, so their noise cannot be measured.", Remedy);
        }

        // Where the table does not say which particle went into which half, both have the sampling of all.
        ParticleSet all = run.Set with { Images = null };
        ParticleSet[] sets = run.Loaded.HasGivenHalfSets
            ? [all.Where(p => p.HalfSet == 1), all.Where(p => p.HalfSet == 2)]
            : [all, all];
        Action<double> report = run.Stage("Weighing the half maps");
        Volume lost = LostToTheCut(maps, sets, run);
        report(0.5);
        FourierSums[] sums = [FourierSums.WithCore(run.Grid), FourierSums.WithCore(run.Grid)];
        try
        {
            ShellStatistics statistics = Fill(sums, maps, lost, sets, run);
            report(1);
            return Evidence.Join(sums[0], sums[1], statistics, maps[0], maps[1], run);
        }
        catch
        {
            Array.ForEach(sums, part => part.Dispose());
            throw;
        }
    }

    /// <summary>Fills each half's empty sums from its poses and its map, and measures their noise.</summary>
    /// <param name="lost">What is added to both maps; it may be on a coarser grid.</param>
    private static ShellStatistics Fill(
        FourierSums[] sums, DensityMap[] maps, Volume lost, ParticleSet[] sets, ParticleRun run)
    {
        for (int half = 0; half < 2; half++)
        {
            Backprojector.Insert(sets[half], sums[half], run.Workers);
            Symmetriser.Apply(run.Symmetry, sums[half], run.Workers);
            foreach (FourierSums part in new[] { sums[half], sums[half].Core }.OfType<FourierSums>())
            {
                Volume map = Resized(maps[half].Volume, part.Grid.Size, run);
                TensorPrimitives.Add<float>(map.Data, Resized(lost, map.Size, run).Data, map.Data);
                MapUnfolder.LowerWeights(part, run.Workers);
                MapUnfolder.Unfold(map, part, run.Workers);
            }
        }

        ShellStatistics shown = ShellStatistics.Of(sums[0], sums[1], symmetryOrder: 1, run.Workers);
        double share = MapUnfolder.NoiseShare(sums[0].Padding);
        return shown with { Noise = [.. shown.Noise.Select(noise => noise / share)] };
    }

    /// <summary>
    /// A plain map is cut to a sphere, so the zeros of the blind spots have bled into the measured voxels beside them.
    /// What that took is estimated at low resolution: solve, see what a plain map would lose of the solution, add it
    /// to the data, and solve again.
    /// </summary>
    private static Volume LostToTheCut(DensityMap[] maps, ParticleSet[] sets, ParticleRun run)
    {
        MapGrid grid = run.Grid.Resized(Math.Min(run.Grid.Size, RoughSize));
        using FourierSums sums = new(grid), second = new(grid);
        var lost = new Volume(grid.Size);
        ShellStatistics statistics = Fill([sums, second], maps, lost, sets, run);
        sums.Add(second, run.Workers);
        if (!statistics.Noise.All(double.IsFinite) || Survey.IsDark(sums, statistics, run.Workers))
        {
            return lost;
        }

        float[] mean = Resized(maps[0].Volume, grid.Size, run).Data;
        TensorPrimitives.AddMultiply<float>(mean, Resized(maps[1].Volume, grid.Size, run).Data, 0.5f, mean);
        for (int round = 0; round < Rounds; round++)
        {
            var survey = Survey.Of(sums, statistics, run.Symmetry, null, run.Workers);
            var method = new ConstrainedFusion(sums, statistics, run.Symmetry, survey, run.Workers);
            Volume solved = method.Solve(null);
            MapUnfolder.Unfold(solved, sums, run.Workers);
            TensorPrimitives.Subtract<float>(solved.Data, PlainMap.From(sums, run.Workers).Data, lost.Data);
            TensorPrimitives.Add<float>(mean, lost.Data, solved.Data);
            MapUnfolder.Unfold(solved, sums, run.Workers);
        }

        return lost;
    }

    /// <summary>A copy in another number of voxels, with the same projections.</summary>
    private static Volume Resized(Volume volume, int size, ParticleRun run) =>
        size == volume.Size
            ? volume.Clone()
            : Resampling.Resized(volume, size, run.Workers, (double)volume.Size / size);

    private static DensityMap Read(string path, ParticleRun run)
    {
        int[] shape = MrcFile.ReadHeader(path).Shape;
        if (shape.Any(size => size != run.Set.BoxSize))
        {
            throw new InputException(
                path,
                null,
                $"It has {string.Join(" x ", shape)} voxels, but the particles' box is {run.Set.BoxSize}.",
                Remedy);
        }

        if (FilteredByRelion().IsMatch(path))
        {
            run.Notices.Warn($"{path} is named as RELION names a filtered map. {Remedy}");
        }

        return MrcFile.ReadMapFor(run.Set, path, run.Notices);
    }

    [GeneratedRegex(@"_class[0-9]{3}\.mrc$")]
    private static partial Regex FilteredByRelion();
}
