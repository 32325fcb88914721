using System.CommandLine;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

internal static class DemoCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "The folder for the simulated project and its results.",
            DefaultValueFactory = _ => "fusionbridge-demo",
        };
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace an earlier demo's files." };
        var command = new Command(
            "demo", "Simulate a biased refinement with junk and a curve, correct it, and score the result.")
        {
            output,
            overwrite,
        };
        command.SetAction(parsed => Runner.Run(
            (progress, cancellation) =>
                DemoWorkflow.Run(parsed.GetValue(output)!, parsed.GetValue(overwrite), progress, cancellation), Print));
        return command;
    }

    private static int Print(DemoResult result)
    {
        Console.WriteLine(
            $"{result.Project.Particles} simulated images, seen within {result.Project.ViewCapDegrees}° of one "
            + "direction, with junk and biased poses.");
        Console.WriteLine($"  {"images",-14}{"real",9}{"junk",9}{"error of a view",18}");
        Print("as given", result.Given);
        Print("as repaired", result.Repaired);
        Console.WriteLine("Relative error against the truth (lower is better):");
        Console.WriteLine($"  {"map",-14}{"to 20 Å",9}{"to 10 Å",9}");
        foreach (DemoScore score in result.Scores)
        {
            Console.WriteLine($"  {score.Map,-14}{score.ErrorTo20Angstrom,9:F3}{score.ErrorTo10Angstrom,9:F3}");
        }

        Console.WriteLine($"The project, the maps and report.html are in {result.Directory}");
        return ExitCode.Done;
    }

    private static void Print(string name, ParticleScore? score)
    {
        if (score is not null)
        {
            Console.WriteLine($"  {name,-14}{score.Real,9}{score.Junk,9}{score.ViewErrorDegrees,17:F1}°");
        }
    }
}
