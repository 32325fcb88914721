using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

internal static class HookCommand
{
    public static Command Create()
    {
        var request =
            new Argument<string>("REQUEST") { Description = "The STAR file that relion_refine adds to the command." };
        var verb = new Verb<HookOptions>("relion-hook", "Make the references of relion_refine --external_reconstruct.");
        verb.Add(request);
        verb["--saxs"].Description = "The SAXS curve. Without it the same method runs on the images alone.";
        verb["--diameter"].Description = "A sphere that holds the particle. Default: the refinement's.";
        verb["--pixel-size"].Description = "The reference's pixel size. Default: the refinement's.";
        verb.SetAction(parsed =>
        {
            // Under mpirun the log file looks like a terminal, and would get .NET's escape codes.
            Environment.SetEnvironmentVariable("TERM", "dumb");
            HookOptions options = verb.Fill(new(parsed.GetRequiredValue(request)), parsed);
            return Runner.Run((_, cancellation) => HookWorkflow.Run(options, new RelionLog(), cancellation), Print);
        });
        return verb;
    }

    private static int Print(HookResult result)
    {
        Console.WriteLine($"FusionBridge wrote {result.Path} {(result.UsedCurve ? "with" : "without")} the curve.");
        return ExitCode.Done;
    }
}
