using System.CommandLine;
using FusionBridge.Workflows;
using static FusionBridge.Cli.ParticleArguments;

namespace FusionBridge.Cli;

internal static class HookCommand
{
    public static Command Create()
    {
        var request =
            new Argument<string>("REQUEST") { Description = "The STAR file that relion_refine adds to the command." };
        var curve = new CurveArguments("The SAXS curve. Without it the same method runs on the images alone.");
        Option<string?> symmetry = Named<string?>("--sym", "GROUP", "Default: the refinement's.");
        Option<double?> diameter =
            Named<double?>("--diameter", "A", "A sphere that holds the particle. Default: the refinement's.");
        Option<double?> pixelSize =
            Named<double?>("--pixel-size", "A", "The reference's pixel size. Default: the refinement's.");
        Option<int?> threads = Named<int?>("--threads", "N", "Default: every core.");
        var force = new Option<bool>("--force") { Description = "Use the curve even where it does not fit the map." };
        var command = new Command("relion-hook", "Make the references of relion_refine --external_reconstruct.")
        {
            request, curve.Path, curve.Unit, symmetry, diameter, pixelSize, threads, force,
        };
        command.SetAction(parsed =>
        {
            // Under mpirun the log file looks like a terminal, and would get .NET's escape codes.
            Environment.SetEnvironmentVariable("TERM", "dumb");
            var options = new HookOptions(parsed.GetRequiredValue(request))
            {
                CurvePath = parsed.GetValue(curve.Path),
                CurveUnit = curve.UnitIn(parsed),
                Symmetry = parsed.GetValue(symmetry),
                DiameterAngstrom = parsed.GetValue(diameter),
                PixelSizeAngstrom = parsed.GetValue(pixelSize),
                Threads = parsed.GetValue(threads),
                Force = parsed.GetValue(force),
            };
            return Runner.Run((_, cancellation) => HookWorkflow.Run(options, new RelionLog(), cancellation), Print);
        });
        return command;
    }

    private static int Print(HookResult result)
    {
        Console.WriteLine($"FusionBridge wrote {result.Path} {(result.UsedCurve ? "with" : "without")} the curve.");
        return ExitCode.Done;
    }
}
