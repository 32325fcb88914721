using System.CommandLine;
using FusionBridge.Workflows;
using static FusionBridge.Cli.ParticleArguments;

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
        Option<string?> output = Named<string?>("--out", "DIR", "A folder for the tables and figures.");
        Option<int> seeds = Named<int>("--seeds", "N", "Repeat whatever is random with the seeds 1 to N.");
        seeds.DefaultValueFactory = _ => new PaperOptions().Seeds;
        Option<int?> threads = Named<int?>("--threads", "N", "Default: every core.");
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace earlier results in the folder." };
        var command = new Command("paper", "Rerun the experiments of the paper behind the harmonic method.")
        {
            experiment, json, output, seeds, threads, overwrite,
        };
        command.SetAction(parsed =>
        {
            var options = new PaperOptions
            {
                Experiment = parsed.GetValue(experiment),
                OutputDirectory = parsed.GetValue(output),
                Seeds = parsed.GetValue(seeds),
                Threads = parsed.GetValue(threads),
                Overwrite = parsed.GetValue(overwrite),
            };
            return Runner.Run(
                (progress, cancellation) => PaperWorkflow.Run(options, progress, cancellation),
                result =>
                {
                    Console.WriteLine(parsed.GetValue(json) ? result.Json : result.Text.TrimEnd());
                    return ExitCode.Done;
                });
        });
        return command;
    }
}
