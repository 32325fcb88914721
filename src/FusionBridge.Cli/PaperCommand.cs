using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

internal static class PaperCommand
{
    public static Command Create()
    {
        var experiment = new Argument<string?>("EXPERIMENT")
        {
            Description = $"One of {string.Join(", ", PaperWorkflow.Experiments)}. Without it, all of them run.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var json = new Option<bool>("--json") { Description = "Print the numbers as JSON." };
        var verb = new Verb<PaperOptions>("paper", "Rerun the experiments of the paper behind the harmonic method.")
        {
            experiment, json,
        };
        verb["--out"].Description = "A folder for the tables and figures.";
        verb["--seeds"].Description += $" Default: {new PaperOptions().Seeds}.";
        verb.SetAction(parsed =>
        {
            PaperOptions options = verb.Fill(new() { Experiment = parsed.GetValue(experiment) }, parsed);
            return Runner.Run(
                (progress, cancellation) => PaperWorkflow.Run(options, progress, cancellation),
                result =>
                {
                    Console.WriteLine(parsed.GetValue(json) ? result.Json : result.Text.TrimEnd());
                    return ExitCode.Done;
                });
        });
        return verb;
    }
}
