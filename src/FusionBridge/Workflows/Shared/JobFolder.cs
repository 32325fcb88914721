using FusionBridge.Formats;

namespace FusionBridge.Workflows;

/// <summary>Finds the particles in the folder of a RELION or a cryoSPARC job.</summary>
internal static class JobFolder
{
    /// <summary>The file that lists the particles, which is the path itself unless that is a folder.</summary>
    public static (string Particles, RelionJob? Job) Open(string path, FileScope scope, NoticeLog notices)
    {
        if (!Directory.Exists(path))
        {
            return (path, null);
        }

        if (!RelionJob.IsIn(path) && CryoSparcJob.ResultIn(path, scope) is { } result)
        {
            notices.Inform(
                $"Taken from the cryoSPARC job in {path}: particles {Path.GetFileName(result)}. "
                + $"A symmetry is applied only if {Mention.Symmetry} names it.");
            return (result, null);
        }

        RelionJob job = RelionJob.Read(path, scope);
        if (job.Choice is { } choice)
        {
            notices.Inform(choice);
        }

        return (job.ParticlesPath, job);
    }
}
