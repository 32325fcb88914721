using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using FusionBridge.Cli;

if (Console.IsErrorRedirected)
{
    Console.SetError(new BestEffortLog(Console.Error));
}

// A RootCommand would take its name from the assembly.
var root = new Command("fusionbridge", "Corrects cryo-EM maps for preferred orientation, with a SAXS curve's help.")
{
    new HelpOption(),
    new VersionOption(),
    DemoCommand.Create(),
    FuseCommand.Create(),
    ReconstructCommand.Create(),
    CheckCommand.Create(),
    ServeCommand.Create(),
    TokenCommand.Create(),
    PaperCommand.Create(),
    InspectCommand.Create(),
    JobCommand.Create(),
    HookCommand.Create(),
};

// "@" starts no response file: RELION's image names hold it.
ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
{
    foreach (ParseError error in parsed.Errors)
    {
        Console.Error.WriteLine($"error: {error.Message}");
    }

    Console.Error.WriteLine($"See \"{Spell(parsed.CommandResult)} --help\".");
    return ExitCode.BadInput;
}

// Threads are for --threads to set; MathNet would start its own on every core.
MathNet.Numerics.Control.UseSingleThread();

// Verbs handle signals themselves, so that they have time to clean up.
return await parsed.InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = null });

static string Spell(CommandResult verb) =>
    verb.Parent is CommandResult above ? $"{Spell(above)} {verb.Command.Name}" : verb.Command.Name;
