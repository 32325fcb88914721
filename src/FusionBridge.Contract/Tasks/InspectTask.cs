using FusionBridge.Contract.V1;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

internal static class InspectTask
{
    public static Work Plan(Inspect task, FileScope scope) => new(
        task.Path, (_, cancellation) => new([Product.Text("report.json", Run(task, scope, cancellation).ToJson())]));

    /// <summary>Particles with their stacks if those are there, else without; any other file alone.</summary>
    public static IReadOnlyList<string> ListFiles(Inspect task, FileScope scope, CancellationToken cancellation)
    {
        var options = new FuseOptions { ParticlesPath = task.Path, Scope = scope, ImageRoot = ImageRoot(task) };
        return TryList(withImages: true) ?? TryList(withImages: false) ?? [Run(task, scope, cancellation).File!];

        IReadOnlyList<string>? TryList(bool withImages)
        {
            try
            {
                using LoadedParticles loaded = ParticleLoader.Load(options, withImages, new NoticeLog(), cancellation);
                return loaded.InputFiles;
            }
            catch (InputException)
            {
                return null;
            }
        }
    }

    private static Inspection Run(Inspect task, FileScope scope, CancellationToken cancellation)
    {
        int? curve = task.HasSaxsCurve ? task.SaxsCurve : null;
        return InspectWorkflow.Run(
            new(task.Path) { Scope = scope, ImageRoot = ImageRoot(task), CurveNumber = curve }, cancellation);
    }

    private static string? ImageRoot(Inspect task) => task.HasImageRoot ? task.ImageRoot : null;
}
