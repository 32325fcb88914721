using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

internal static class ReconstructCommand
{
    public static Command Create()
    {
        Argument<string> particles = FuseCommand.Particles();
        var verb = new Verb<ReconstructOptions>("reconstruct", "Make the plain map, as relion_reconstruct does.");
        verb.Add(particles);
        verb["--out"].Required = true;
        var runner = new MpiRunner(verb);
        verb.SetAction(parsed =>
        {
            ReconstructOptions options = verb.Fill(new() { ParticlesPath = parsed.GetValue(particles) }, parsed);
            return runner.Run(parsed, () => options, ReconstructWorkflow.Run, result => Print(options, result));
        });
        return verb;
    }

    private static int Print(ReconstructOptions options, ReconstructResult result)
    {
        Console.WriteLine(
            $"{options.OutputPath}: {result.Map.Size}³ voxels of {result.Map.PixelSizeAngstrom:G6} Å, "
            + $"from {result.Particles} particles");
        return ExitCode.Done;
    }
}
