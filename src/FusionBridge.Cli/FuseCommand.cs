using System.CommandLine;
using FusionBridge.Workflows;
using static FusionBridge.Cli.ParticleArguments;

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
        Option<string> output =
            Named<string>("--out", "DIR", "The folder for the maps and the report.", required: true);
        var curve = new CurveArguments("The SAXS curve. Without it there is no fused.mrc.");
        Option<string?> mask =
            Named<string?>("--mask", "MASK", "A map that is above zero wherever the particle may be.");
        Option<double?> diameter =
            Named<double?>("--diameter", "A", "A sphere that holds the particle. Default: found from the images.");
        Option<string?> method =
            Named<string?>("--method", "constrained|harmonic", "Default: constrained. harmonic is the paper's method.");
        method.AcceptOnlyFromAmong("constrained", "harmonic");
        var force = new Option<bool>("--force") { Description = "Fuse even a curve that does not fit the particles." };
        var validate = new Option<bool>("--validate")
        {
            Description =
                "Also solve without the most tilted particles, and score each map on their images. Takes twice as "
                + "long.",
        };
        var command = new Command("fuse", "Correct a map for preferred orientation.")
        {
            output, curve.Path, curve.Unit, method, mask, diameter, force, validate,
        };
        var particles = new ParticleArguments();
        particles.AddTo(command);
        var halfMaps = new HalfMapArguments(command);
        return (command, Read);

        FuseOptions Read(ParseResult parsed)
        {
            var options = new FuseOptions
            {
                OutputDirectory = parsed.GetValue(output),
                CurvePath = parsed.GetValue(curve.Path),
                CurveUnit = curve.UnitIn(parsed),
                Method = parsed.GetValue(method) == "harmonic" ? FusionMethod.Harmonic : FusionMethod.Constrained,
                MaskPath = parsed.GetValue(mask),
                DiameterAngstrom = parsed.GetValue(diameter),
                Force = parsed.GetValue(force),
                Validate = parsed.GetValue(validate),
            };
            return halfMaps.Into(particles.Into(options, parsed), parsed);
        }
    }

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
