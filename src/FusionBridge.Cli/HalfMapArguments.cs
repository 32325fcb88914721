using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

/// <summary>The option that replaces the images by a refinement's half maps.</summary>
internal sealed class HalfMapArguments
{
    private readonly Option<string[]> _paths = new("--half-maps")
    {
        HelpName = "H1 H2",
        Description = "Take the data from these unfiltered half maps, and read no image. With no names: the job's own.",
        Arity = new ArgumentArity(0, 2),
        AllowMultipleArgumentsPerToken = true,
    };

    public HalfMapArguments(Command command) => command.Add(_paths);

    public FuseOptions Into(FuseOptions options, ParseResult parsed) =>
        options with { HalfMaps = parsed.GetResult(_paths) is null ? null : Find(parsed.GetValue(_paths), options) };

    private static HalfMapPaths Find(string[]? paths, FuseOptions options) => paths switch
    {
        [string first, string second] => new HalfMapPaths(first, second),
        [string only] => throw new InputException(only, null, "This is only one half map.", "Name both."),
        _ => RefinementFolder.HalfMapsOf(options.ParticlesPath!, options.Scope),
    };
}
