using System.Numerics.Tensors;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Workflows;

/// <summary>A plain reconstruction: the map that <c>relion_reconstruct --ctf --skip_gridding</c> gives.</summary>
public static class ReconstructWorkflow
{
    /// <exception cref="InputException">An input or option is at fault. Nothing was written.</exception>
    public static ReconstructResult Run(
        ReconstructOptions options, IProgress<RunEvent>? progress = null, CancellationToken cancellation = default)
    {
        if (options.Subset is not (null or 1 or 2))
        {
            throw new InputException(
                null, null, $"There is no half set {options.Subset}.", $"Give {Mention.Subset} 1 or 2.");
        }

        string[] outputs = options.OutputPath is { } path ? [options.Scope.Resolve(path)] : [];
        OutputGuard.RequireFree(outputs, options.Overwrite);
        using var run = new ParticleRun(options, withImages: true, new NoticeLog(progress), progress, cancellation);
        run.RequireMemory(size => Estimate(run, size));
        ParticleSet set = options.Subset is { } half ? run.Set.Where(particle => particle.HalfSet == half) : run.Set;
        if (set.Count == 0)
        {
            throw new InputException(
                set.SourcePath, null, $"Half set {options.Subset} has no particles.", $"Leave out {Mention.Subset}.");
        }

        if (outputs.Length > 0)
        {
            OutputGuard.RequireSafe(outputs, run.Loaded.InputFiles);
        }

        SymmetryCheck.Apply(run);
        using FourierSums sums = run.Backproject("Reading particles", set)[0];
        Action<double> report = run.Context.Stage("Making the map");
        Symmetriser.Apply(run.Symmetry, sums, run.Workers);
        DensityMap map = run.ToMap(PlainMap.From(sums, run.Workers));
        RequireDensity(map.Volume, run);
        cancellation.ThrowIfCancellationRequested();
        foreach (string output in outputs)
        {
            AtomicFile.Write(output, stream => MrcFile.Write(stream, map));
        }

        report(1);
        return new ReconstructResult(map, set.Count - run.SkippedImages, run.Notices.Entries);
    }

    /// <summary>Reads the metadata and checks the stacks, but no image.</summary>
    public static WorkEstimate Estimate(ReconstructOptions options, CancellationToken cancellation = default)
    {
        using var run = new ParticleRun(options, withImages: true, new NoticeLog(), null, cancellation);
        return Estimate(run, run.Grid.Size);
    }

    private static void RequireDensity(Volume map, ParticleRun run)
    {
        const string Remedy = "Check the images' values, rlnCtfBfactor and rlnCtfScalefactor.";

        // The transform spreads any overflow over all voxels, so one plane tells.
        float peak = TensorPrimitives.MaxMagnitude<float>(map.Plane(map.Centre));
        if (!float.IsFinite(peak))
        {
            throw new InputException(run.Set.SourcePath, null, "The sums of these particles overflow.", Remedy);
        }

        if (peak == 0)
        {
            run.Notices.Warn($"The map is blank. {Remedy}");
        }
    }

    private static WorkEstimate Estimate(ParticleRun run, int size) =>
        WorkEstimate.ForReconstruction(run.Set.BoxSize, size, run.Set.Count, run.Symmetry.Order > 1);
}

/// <param name="Particles">How many images went into the map.</param>
public sealed record ReconstructResult(DensityMap Map, int Particles, IReadOnlyList<Notice> Notices);
