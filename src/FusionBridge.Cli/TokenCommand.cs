using System.CommandLine;
using FusionBridge.Server;
using FusionBridge.Server.Access;

namespace FusionBridge.Cli;

/// <summary>As for <c>serve</c>, only the actions name a type of the server.</summary>
internal static class TokenCommand
{
    public static Command Create()
    {
        Option<string?> root = ServeCommand.Text("--root", "DIR", "The server's --root. Default: this folder.");
        Option<string?> state = ServeCommand.Text("--state", "DIR", "The server's --state.");
        root.Recursive = state.Recursive = true;
        var name = new Argument<string>("NAME") { Description = "The user's name, in small letters." };
        var admin = new Option<bool>("--admin") { Description = "May see, cancel and delete everyone's jobs." };

        var add = new Command("add", "Make a token and print it. It cannot be shown again.") { name, admin };
        var revoke = new Command("revoke", "Refuse a token from now on. Its jobs stay.") { name };
        var list = new Command("list", "Show who has a token.");
        OnState(add, (folder, parsed) => Add(folder, parsed.GetRequiredValue(name), parsed.GetValue(admin)));
        OnState(revoke, (folder, parsed) => new NamedTokens(folder).Revoke(parsed.GetRequiredValue(name)));
        OnState(list, (folder, _) => List(folder));
        return new Command("token", "Give each user of a server a token. A running server follows at once.")
        {
            root, state, add, revoke, list,
        };

        void OnState(Command verb, Action<string, ParseResult> act) => verb.SetAction(parsed => Runner.Guard(_ =>
        {
            act(StateFolder.PathFor(parsed.GetValue(root) ?? ".", parsed.GetValue(state)), parsed);
            return ExitCode.Done;
        }));
    }

    private static void Add(string state, string name, bool administrator)
    {
        StateFolder.Prepare(state);
        Console.WriteLine(new NamedTokens(state).Add(name, administrator));
        Console.Error.WriteLine($"This is the token of {name} for the server with its state in {state}.");
    }

    private static void List(string state)
    {
        foreach (Caller user in new NamedTokens(state).List())
        {
            Console.WriteLine($"{user.Name}\t{(user.IsAdministrator ? "administrator" : "user")}");
        }
    }
}
