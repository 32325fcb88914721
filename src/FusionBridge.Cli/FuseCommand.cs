using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

internal static class FuseCommand
{
    public static Command Create()
    {
        (Command command, Func<ParseResult, FuseOptions> read) = Define();
        var runner = new MpiRunner(command);
        command.SetAction(parsed => runner.Run(parsed, () => read(parsed), FuseWorkflow.Run, Print));
        return command;
    }

    /// <summary>The verb's arguments, which <c>relion-job</c> shares, and how they become options.</summary>
    public static (Command Command, Func<ParseResult, FuseOptions> Read) Define()
    {
        Argument<string> particles = Particles();
        var verb = new Verb<FuseOptions>("fuse", "Correct a map for preferred orientation.") { particles };
        verb["--out"].Required = true;
        return (verb, parsed => verb.Fill(new() { ParticlesPath = parsed.GetValue(particles) }, parsed));
    }

    public static Argument<string> Particles() => new("PARTICLES")
    {
        Description = "A STAR file, a cryoSPARC .cs or .csg file, or the folder of a RELION or cryoSPARC job.",
    };

    public static int Print(FuseResult result)
    {
        Console.WriteLine(string.Join('\n', [result.Summary, "Written:", .. result.Files.Select(file => $"  {file}")]));
        if (result.Refusal is null)
        {
            return ExitCode.Done;
        }

        Console.Error.WriteLine($"error: {result.Refusal}");
        return ExitCode.CurveDoesNotFit;
    }
}
