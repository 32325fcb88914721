using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

internal static class InspectCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A STAR, cryoSPARC, MRC or SAXS file, or a RELION job's folder.",
        };
        var imageRoot =
            new Option<string>("--image-root") { Description = "The first folder in which image paths are looked up." };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var command = new Command("inspect", "Show what is understood of a file.") { file, imageRoot, json };
        command.SetAction(parsed => Runner.Run(
            (_, cancellation) => InspectWorkflow.Run(
                new InspectOptions(parsed.GetRequiredValue(file)) { ImageRoot = parsed.GetValue(imageRoot) },
                cancellation),
            inspection =>
            {
                Console.WriteLine(parsed.GetValue(json) ? inspection.ToJson() : inspection.ToText());
                return ExitCode.Done;
            }));
        return command;
    }
}
