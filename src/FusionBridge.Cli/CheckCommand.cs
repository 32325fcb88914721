using System.CommandLine;
using FusionBridge.Workflows;
using static FusionBridge.Cli.ParticleArguments;

namespace FusionBridge.Cli;

internal static class CheckCommand
{
    public static Command Create()
    {
        var map = new Argument<string>("MAP") { Description = "An MRC map of one particle, from any program." };
        var curve = new CurveArguments("The SAXS curve.", required: true);
        Option<double?> pixelSize =
            Named<double?>("--pixel-size", "A", "The pixel size in Å, if the map has none or a wrong one.");
        var json = new Option<bool>("--json") { Description = "Print every figure as JSON." };
        Option<string?> html = Named<string?>("--html", "FILE", "Also write a page with the plots.");
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace an existing page." };
        Option<int?> threads = Named<int?>("--threads", "N", "Default: every core.");
        var command =
            new Command("check", "Compare a map with a SAXS curve. Exits with 3 if they cannot show the same molecule.")
        {
            map, curve.Path, curve.Unit, pixelSize, json, html, overwrite, threads,
        };
        command.SetAction(parsed =>
        {
            var options = new CheckOptions
            {
                MapPath = parsed.GetValue(map),
                CurvePath = parsed.GetValue(curve.Path),
                CurveUnit = curve.UnitIn(parsed),
                PixelSizeAngstrom = parsed.GetValue(pixelSize),
                HtmlPath = parsed.GetValue(html),
                Overwrite = parsed.GetValue(overwrite),
                Threads = parsed.GetValue(threads),
            };
            return Runner.Run(
                (progress, cancellation) =>
                    CheckWorkflow.Run(options, progress, cancellation), result => Print(result, parsed.GetValue(json)));
        });
        return command;
    }

    private static int Print(CheckResult result, bool json)
    {
        Console.WriteLine(json ? result.Json.TrimEnd() : result.Summary);
        return result.Compatible ? ExitCode.Done : ExitCode.CurveDoesNotFit;
    }
}
