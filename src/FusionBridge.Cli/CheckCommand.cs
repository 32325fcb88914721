using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

internal static class CheckCommand
{
    public static Command Create()
    {
        var map = new Argument<string>("MAP") { Description = "An MRC map of one particle, from any program." };
        var json = new Option<bool>("--json") { Description = "Print every figure as JSON." };
        var verb = new Verb<CheckOptions>(
            "check", "Compare a map with a SAXS curve. Exits with 3 if they cannot show the same molecule.")
        {
            map, json,
        };
        (verb["--saxs"].Required, verb["--saxs"].Description) = (true, "The SAXS curve.");
        verb.SetAction(parsed =>
        {
            CheckOptions options = verb.Fill(new() { MapPath = parsed.GetValue(map) }, parsed);
            return Runner.Run(
                (progress, cancellation) => CheckWorkflow.Run(options, progress, cancellation),
                result => Print(result, parsed.GetValue(json)));
        });
        return verb;
    }

    private static int Print(CheckResult result, bool json)
    {
        Console.WriteLine(json ? result.Json.TrimEnd() : result.Summary);
        return result.Compatible ? ExitCode.Done : ExitCode.CurveDoesNotFit;
    }
}
