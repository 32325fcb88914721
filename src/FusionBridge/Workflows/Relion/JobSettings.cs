using FusionBridge.Formats;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Particles;

namespace FusionBridge.Workflows;

/// <summary>Weighs a RELION job's settings against the user's options, and says which of them are taken.</summary>
internal static class JobSettings
{
    /// <summary>A job's classes are different molecules. A file's may be left over from an earlier step.</summary>
    public static void RequireOneClass(bool isJob, ParticleCatalog catalog, RunOptions options, NoticeLog notices)
    {
        if (options.ClassNumber is { } chosen)
        {
            notices.Inform(
                $"Class {chosen} has {catalog.Particles.Length} of the {catalog.ClassSizes.Values.Sum()} particles.");
        }
        else if (catalog.ClassSizes.Count > 1)
        {
            string classes = ParticleSetBuilder.DescribeClasses(catalog);
            notices.Warn(!isJob
                ? $"The particles are in {catalog.ClassSizes.Count} classes, which are all used. "
                    + $"{Mention.Class} chooses one of {classes}."
                : throw new InputException(
                    catalog.Source,
                    null,
                    $"This job has several classes: {classes}.",
                    $"Choose one with {Mention.Class}."));
        }
    }

    /// <summary>The job's mask, if this run would use it and it can be found.</summary>
    public static string? FindMask(RelionJob? job, RunOptions options, NoticeLog notices)
    {
        if (job?.MaskName is not { } name || options is not FuseOptions { MaskPath: null, DiameterAngstrom: null })
        {
            return null;
        }

        var paths = new ProjectPaths(options.Scope, job.ParticlesPath);
        string file = StackNames.WithoutFormat(name).ToString();
        string? path = paths.Find(file).FirstOrDefault();
        if (path is null)
        {
            notices.Warn($"The job's mask {name} {paths.Absence(file)}, and is not used. Name it with {Mention.Mask}.");
        }

        return path;
    }

    public static void Announce(RelionJob? job, string path, string? mask, RunOptions options, NoticeLog notices)
    {
        if (job is null)
        {
            WarnOfUnusedJob(path, options, notices);
            return;
        }

        string?[] taken =
        [
            $"particles {Path.GetFileName(job.ParticlesPath)}",
            options.Symmetry is null && job.Symmetry is not null ? $"symmetry {job.Symmetry}" : null,
            options is FuseOptions { MaskPath: null, DiameterAngstrom: null } && job.DiameterAngstrom is { } diameter
                ? $"diameter {diameter:G5} Å"
                : null,
            mask is null ? null : $"mask {mask}",
            job.PhaseFlipped ? "phase-flipped images" : null,
        ];
        notices.Inform(
            $"Taken from the job in {Path.GetDirectoryName(job.ParticlesPath)}: "
            + $"{string.Join(", ", taken.OfType<string>())}.");
        if (job.IsUnfinished)
        {
            notices.Warn("This refinement has not finished, so the poses are those of its latest iteration.");
        }

        if (job.Symmetry is null && options.Symmetry is null)
        {
            notices.Warn(
                $"The job's files do not state its symmetry, so none is applied. Set it with {Mention.Symmetry}.");
        }
    }

    /// <summary>Says how the half maps are taken to have been made, where that is not known or not the usual.</summary>
    /// <param name="job">The job that wrote them, if it is known.</param>
    public static void AnnounceRecipe(RelionJob? job, NoticeLog notices)
    {
        if (job?.Recipe is not var (padding, gridding, ctf))
        {
            notices.Inform(
                "The half maps are not in a RELION job's folder, so they are taken to be made with padding 2, "
                + "no gridding iterations and the whole CTF corrected. Other halves can give a worse map.");
            return;
        }

        Tell(padding != 2, $"with padding {padding}", isFollowed: true);
        Tell(ctf == CtfCorrection.FromFirstPeak, "ignoring the CTF until its first peak", isFollowed: true);
        Tell(ctf == CtfCorrection.PhasesOnly, "flipping only the CTF's phases", isFollowed: true);
        Tell(ctf == CtfCorrection.None, "without correcting the CTF", isFollowed: false);
        Tell(gridding == true, "with gridding iterations", isFollowed: false);

        void Tell(bool applies, string setting, bool isFollowed)
        {
            if (applies && isFollowed)
            {
                notices.Inform($"The job made its half maps {setting}. That is allowed for.");
            }
            else if (applies)
            {
                notices.Warn(
                    $"The job made its half maps {setting}, which is not allowed for and can give a worse map. Use "
                    + "the images, or make the halves again with relion_reconstruct --ctf --skip_gridding.");
            }
        }
    }

    /// <summary>
    /// A job's STAR file, named by itself, is read by itself, as relion_reconstruct would. That is easily overlooked.
    /// </summary>
    private static void WarnOfUnusedJob(string particlesPath, RunOptions options, NoticeLog notices)
    {
        RelionJob? job = RelionJob.Around(particlesPath, options.Scope);
        if (options.Symmetry is null && job?.Symmetry is { } symmetry and not ("C1" or "c1"))
        {
            notices.Warn(
                $"These particles were refined with symmetry {symmetry}, which is not applied. Set {Mention.Symmetry}, "
                + "or give the job's folder.");
        }

        if (!options.PhaseFlipped && job?.PhaseFlipped == true)
        {
            notices.Warn(
                $"These particles were refined as phase-flipped, but are read as raw. Set {Mention.PhaseFlipped.On}, "
                + "or give the job's folder.");
        }
    }
}
