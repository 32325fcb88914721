using System.ComponentModel;
using FusionBridge.Formats;

namespace FusionBridge.Workflows;

/// <summary>Finds one part of a finished RELION refinement from another.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class RefinementFolder
{
    /// <summary>The unfiltered half maps of a job, given by its folder or its particles.</summary>
    public static HalfMapPaths HalfMapsOf(string particlesPath, FileScope scope)
    {
        string path = scope.Resolve(FolderOrFile(particlesPath, scope));
        return (Directory.Exists(path) ? RelionJob.Read(path, scope) : null)?.HalfMaps is var (first, second)
            ? new HalfMapPaths(first, second)
            : throw new MissingInputException(
                particlesPath,
                null,
                "This is no finished refinement with run_half1_class001_unfil.mrc and its twin.",
                $"Name both maps after {Mention.HalfMaps}.");
    }

    /// <summary>The job's folder, if this is the job's last table of particles; else the path as it is.</summary>
    public static string FolderOrFile(string particlesPath, FileScope scope)
    {
        string path = scope.Resolve(particlesPath);
        return RelionJob.Around(path, scope)?.ParticlesPath == path ? Path.GetDirectoryName(path)! : particlesPath;
    }
}
