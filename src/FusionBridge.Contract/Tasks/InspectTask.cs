using FusionBridge.Contract.V1;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

internal static class InspectTask
{
    public static Work Plan(Inspect task, FileScope scope)
    {
        var options = new InspectOptions(task.Path) { Scope = scope, ImageRoot = scope.Input(task.HasImageRoot, task.ImageRoot) };
        return new(task.Path, (_, cancellation) => new([Product.Text("report.json", InspectWorkflow.Run(options, cancellation).ToJson())]));
    }

    /// <summary>Particles with their stacks if those are there, else without; any other file alone.</summary>
    public static IReadOnlyList<string> ListFiles(Inspect task, FileScope scope, CancellationToken cancellation)
    {
        var options = new FuseOptions { ParticlesPath = task.Path, Scope = scope, ImageRoot = scope.Input(task.HasImageRoot, task.ImageRoot) };
        return TryList(withImages: true) ?? TryList(withImages: false) ?? [InspectWorkflow.Run(new(task.Path) { Scope = scope }, cancellation).File!];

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
}
