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
internal sealed partial class HalfMapInput
{
    private const string Remedy =
        "Give the two unfiltered half maps of these particles, such as run_half1_class001_unfil.mrc.";

    private readonly ParticleRun _run;
    private readonly HalfMapRecipe _recipe;

    public HalfMapInput(HalfMapPaths paths, FuseOptions options, ParticleRun run)
    {
        _run = run;
        Maps = [Read(paths.First, options, run), Read(paths.Second, options, run)];
        if (Maps[0].Volume.Data.AsSpan().SequenceEqual(Maps[1].Volume.Data))
        {
            throw new InputException(
                paths.Second, null, "The two half maps are the same, so their noise cannot be measured.", Remedy);
        }

        RelionJob? job = RelionJob.OfHalfMap(options.NameOfMap(paths.First), options.Scope);
        _recipe = job?.Recipe ?? new();
        JobSettings.AnnounceRecipe(job, run.Notices);
    }

    public DensityMap[] Maps { get; }

    /// <param name="given">The particle's extent, if it is not to be found.</param>
    public PlainReconstruction Unfold(Support? given)
    {
        ParticleRun run = _run;

        // Where the table does not say which particle went into which half, both have the sampling of all.
        ParticleSet all = run.Set with { Images = null };
        ParticleSet[] sets = run.Loaded.HasGivenHalfSets
            ? [all.Where(p => p.HalfSet == 1), all.Where(p => p.HalfSet == 2)]
            : [all, all];
        Action<double> report = run.Context.Stage("Weighing the half maps");
        Volume[] volumes =
            [.. Maps.Zip(sets, (map, set) => CtfResidue.Remove(map, set, _recipe.Ctf, run.Workers))];
        MapGrid coarse = HalfMapRepair.GridFor(run);
        using MapExtension first = new(coarse, run.Workers), second = new(coarse, run.Workers);
        MapExtension[] extensions = [first, second];
        Volume[] losses =
            HalfMapRepair.Losses(volumes, sets, extensions, _recipe.Padding, given, run, share => report(share / 2));
        FourierSums[] sums = [FourierSums.WithCore(run.Grid), FourierSums.WithCore(run.Grid)];
        try
        {
            for (int half = 0; half < 2; half++)
            {
                MapUnfolder.Weigh(sets[half], run.Symmetry, sums[half], run.Workers);
                MapUnfolder.Unfold(volumes[half], losses[half], sums[half], run.Workers);
                extensions[half].AddTo(sums[half]);
            }

            ShellStatistics statistics = MapUnfolder.Statistics(sums[0], sums[1], run.Workers);
            report(1);
            return PlainReconstruction.Join(sums[0], sums[1], statistics, Maps[0], Maps[1], run);
        }
        catch
        {
            Array.ForEach(sums, part => part.Dispose());
            throw;
        }
    }

    private static DensityMap Read(string name, FuseOptions options, ParticleRun run)
    {
        string path = options.NameOfMap(name);
        int[] shape = options.ShapeOfMap(name);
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

        return options.ReadMap(name, run);
    }

    [GeneratedRegex(@"_class[0-9]{3}\.mrc$")]
    private static partial Regex FilteredByRelion();
}
