using System.CommandLine;
using FusionBridge.Workflows;
using static FusionBridge.Cli.ParticleArguments;

namespace FusionBridge.Cli;

internal static class ReconstructCommand
{
    public static Command Create()
    {
        Option<string> output = Named<string>("--out", "MAP", "The MRC file to write.", required: true);
        Option<int?> subset = Named<int?>("--subset", "1|2", "Use only this half set.");
        var command = new Command("reconstruct", "Make the plain map, as relion_reconstruct does.") { output, subset };
        var particles = new ParticleArguments();
        particles.AddTo(command);
        var runner = new MpiRunner(command);
        command.SetAction(parsed =>
        {
            var options =
                new ReconstructOptions { OutputPath = parsed.GetValue(output), Subset = parsed.GetValue(subset) };
            return runner.Run(
                parsed,
                () => particles.Into(options, parsed),
                ReconstructWorkflow.Run,
                result =>
                {
                    Console.WriteLine(
                        $"{options.OutputPath}: {result.Map.Size}³ voxels of {result.Map.PixelSizeAngstrom:G6} Å, "
                        + $"from {result.Particles} particles");
                    return ExitCode.Done;
                });
        });
        return command;
    }
}
