using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

internal static class InspectCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A STAR, cryoSPARC, MRC or SAXS file, or a job's folder.",
        };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var verb = new Verb<InspectOptions>("inspect", "Show what is understood of a file.") { file, json };
        verb.SetAction(parsed => Runner.Run(
            (_, cancellation) =>
                InspectWorkflow.Run(verb.Fill(new(parsed.GetRequiredValue(file)), parsed), cancellation),
            inspection =>
            {
                Console.WriteLine(parsed.GetValue(json) ? inspection.ToJson() : inspection.ToText());
                return ExitCode.Done;
            }));
        return verb;
    }
}
