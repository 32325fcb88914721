using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

/// <summary>Turns the command line of RELION's External job into that of <c>fuse</c>.</summary>
internal static class JobCommand
{
    private const string Remedy =
        "Check the job's inputs and parameters; its labels are the options of \"fusionbridge fuse\".";

    public static Command Create()
    {
        // The parser must not refuse anything here: RELION would wait for ever for a job that left no marker.
        var words = new Argument<string[]>("ARGUMENTS")
        {
            Description = "As RELION gives them: --o DIR --in_parts STAR [--in_3dref HALF1] [--in_mask MASK] [--j N], "
                + "and any option of fuse.",
        };
        var command = new Command("relion-job", "Run fuse as an External job of RELION 3.1 to 5.") { words };
        command.SetAction(parsed =>
            Runner.Run((_, cancellation) => Run(parsed.GetValue(words) ?? [], cancellation), FuseCommand.Print));
        return command;
    }

    private static FuseResult Run(string[] words, CancellationToken cancellation)
    {
        List<(string Label, List<string> Values)> arguments = Group(words);
        string directory = arguments.Find(argument => argument.Label == "--o").Values is [string given, ..]
            ? given
            : throw new InputException(
                null, null, "The job's folder is not given.", "RELION gives it as --o External/jobNNN/.");
        return ExternalJob.Run(
            directory, () => Parse(arguments, directory), FileScope.Default, new RelionLog(), cancellation);
    }

    private static List<(string Label, List<string> Values)> Group(string[] words)
    {
        List<(string Label, List<string> Values)> arguments = [("", [])];
        foreach (string word in words)
        {
            if (word.StartsWith("--", StringComparison.Ordinal))
            {
                // People type a label with its dashes, and with underscores as in RELION's own.
                arguments.Add(($"--{word.TrimStart('-').Replace('_', '-')}", []));
            }
            else
            {
                arguments[^1].Values.Add(word);
            }
        }

        return arguments;
    }

    private static FuseOptions Parse(List<(string Label, List<string> Values)> arguments, string directory)
    {
        if (!arguments.Exists(argument => argument is ("--in-parts", [_])))
        {
            throw new InputException(
                null, null, "The job has no particles.", "Choose a refinement's run_data.star as its input particles.");
        }

        (Command fuse, Func<ParseResult, FuseOptions> read) = FuseCommand.Define();
        string[] words =
            [.. arguments.SelectMany(argument => Translate(argument.Label, argument.Values, fuse)), "--out", directory];
        ParseResult parsed = fuse.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
        return parsed.Errors is [var error, ..]
            ? throw new InputException(null, null, error.Message, Remedy)
            : read(parsed);
    }

    private static IEnumerable<string> Translate(string label, List<string> values, Command fuse)
    {
        return (label, values) switch
        {
            ("", _) => values,
            ("--o" or "--pipeline-control", _) => values.Skip(1),
            ("--in-parts", [string particles]) => [RefinementFolder.FolderOrFile(particles, FileScope.Default)],
            ("--in-3dref", [string half]) => ["--half-maps", half, OtherHalf(half)],
            ("--in-mask", _) => ["--mask", .. values],
            ("--j", _) => ["--threads", .. values],
            _ => fuse.Options.FirstOrDefault(option => option.Name == label) switch
            {
                null => throw new InputException(null, null, $"{label} is not known.", Remedy),
                Option<bool> => [label, .. values.Select(Switch)],

                // A parameter whose value was left empty has its default.
                { Arity.MinimumNumberOfValues: > 0 } when values.Count == 0 => [],
                _ => [label, .. values],
            },
        };

        static string Switch(string value) =>
            value.ToLowerInvariant() switch { "yes" or "1" => "true", "no" or "0" => "false", _ => value };
    }

    /// <summary>The second half map is found as relion_postprocess finds it.</summary>
    private static string OtherHalf(string first)
    {
        string name = Path.GetFileName(first), other = name.Replace("half1", "half2", StringComparison.Ordinal);
        return other != name ? Path.Join(Path.GetDirectoryName(first), other) : throw new InputException(
            first,
            null,
            "The job's 3D reference has no \"half1\" in its name.",
            "Give the first unfiltered half map, or leave the field empty.");
    }
}
