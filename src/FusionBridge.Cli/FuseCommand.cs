using System.CommandLine;
using FusionBridge.Scattering;
using FusionBridge.Workflows;
using static FusionBridge.Cli.ParticleArguments;

namespace FusionBridge.Cli;

internal static class FuseCommand
{
    public static Command Create()
    {
        Option<string> output = Named<string>("--out", "DIR", "The folder for the maps and the report.", required: true);
        Option<string?> curve = Named<string?>("--saxs", "CURVE", "The SAXS curve. Without it there is no fused.mrc.");
        Option<string?> unit = Named<string?>("--saxs-unit", "A|nm", "q is in 1/Å or 1/nm. Default: found from the file and the particle.");
        Option<string?> mask = Named<string?>("--mask", "MASK", "A map that is above zero wherever the particle may be.");
        Option<double?> diameter = Named<double?>("--diameter", "A", "A sphere that holds the particle. Default: found from the images.");
        unit.AcceptOnlyFromAmong("A", "nm");
        var command = new Command("fuse", "Correct a map for preferred orientation.") { output, curve, unit, mask, diameter };
        var particles = new ParticleArguments();
        particles.AddTo(command);
        command.SetAction(parsed =>
        {
            var options = new FuseOptions
            {
                OutputDirectory = parsed.GetValue(output),
                CurvePath = parsed.GetValue(curve),
                CurveUnit = parsed.GetValue(unit) switch { "A" => QUnit.InverseAngstrom, "nm" => QUnit.InverseNanometre, _ => null },
                MaskPath = parsed.GetValue(mask),
                DiameterAngstrom = parsed.GetValue(diameter),
            };
            return Runner.Run((progress, cancellation) => FuseWorkflow.Run(particles.Into(options, parsed), progress, cancellation), Print);
        });
        return command;
    }

    private static int Print(FuseResult result)
    {
        foreach (string file in result.Files)
        {
            Console.WriteLine(file);
        }

        return ExitCode.Done;
    }
}
