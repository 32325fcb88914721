using System.CommandLine;
using System.Globalization;
using FusionBridge.Server;
using static FusionBridge.Cli.ValueOption;

namespace FusionBridge.Cli;

/// <summary>Only the action names a type of the server, so that no other verb loads it or ASP.NET.</summary>
internal static class ServeCommand
{
    public static Command Create()
    {
        Option<string?> root = Text("--root", "DIR", "The folder that no path may leave. Default: this one.");
        Option<string?> state = Text("--state", "DIR", "Where jobs and uploads are kept. Default: ROOT/.fusionbridge.");
        Option<string?> socket = Text("--socket", "PATH", "The private Unix socket. Default: STATE/server.sock.");
        Option<string?> listen =
            Text("--listen", "IP:PORT", "A port instead, with a token. Beyond localhost: TLS too.");
        Option<string?> token =
            Text("--token-file", "FILE", "Default: FUSIONBRIDGE_TOKEN, else one made: STATE/token.");
        Option<string?> certificate = Text("--tls-cert", "FILE", "A PEM certificate, with any intermediates.");
        Option<string?> key = Text("--tls-key", "FILE", "The certificate's PEM key.");
        Option<double?> upload = Limit("--max-upload", "GIB", 0, "For all uploads together. Default: 100.");
        Option<double?> memory = Limit("--max-memory", "GIB", 0, "For all running jobs. Default: 80% of its limit.");
        Option<double?> box = Limit("--max-box", "N", 1, "The largest box, in pixels. Default: 1024.");
        Option<double?> queue = Limit("--max-queue", "N", 0, "The most jobs that may wait. Default: 64.");
        Option<double?> jobs = Limit("--max-jobs", "N", 1, "The most jobs that run at once. Default: 2.");
        Option<double?> room = Positive("--max-state", "GIB", "For stored jobs and uploads. Default: no limit.");
        Option<double?> keep = Positive("--keep-days", "N", "Delete a job so long after its end. Default: never.");

        // For the Python package, which starts a server of its own.
        var isPrivate = new Option<bool>("--private") { Hidden = true };
        var command = new Command("serve", "Serve scripts and other programs over gRPC.")
        {
            root, state, socket, listen, token, certificate, key, upload, memory, box, queue, jobs, room, keep,
            isPrivate,
        };
        command.SetAction(parsed =>
        {
            ServerLimits usual = parsed.GetValue(isPrivate) ? ServerLimits.None : new();
            return Serve(new ServerOptions
            {
                Root = parsed.GetValue(root) ?? ".",
                StateDirectory = parsed.GetValue(state),
                SocketPath = parsed.GetValue(socket),
                Listen = parsed.GetValue(listen),
                TokenFile = parsed.GetValue(token),
                CertificateFile = parsed.GetValue(certificate),
                KeyFile = parsed.GetValue(key),
                Private = parsed.GetValue(isPrivate),
                Limits = new()
                {
                    UploadBytes = (long?)(parsed.GetValue(upload) * ServerLimits.Gibibyte) ?? usual.UploadBytes,
                    MemoryBytes = (long?)(parsed.GetValue(memory) * ServerLimits.Gibibyte) ?? usual.MemoryBytes,
                    BoxSize = (int?)parsed.GetValue(box) ?? usual.BoxSize,
                    QueuedJobs = (int?)parsed.GetValue(queue) ?? usual.QueuedJobs,
                    RunningJobs = (int?)parsed.GetValue(jobs) ?? usual.RunningJobs,
                    StateBytes = (long?)(parsed.GetValue(room) * ServerLimits.Gibibyte),
                    KeepDays = parsed.GetValue(keep),
                },
            });
        });
        return command;
    }

    private static int Serve(ServerOptions options)
    {
        try
        {
            FusionServer.RunAsync(options, announce: Console.WriteLine).GetAwaiter().GetResult();
            return ExitCode.Done;
        }
        catch (Exception exception)
        {
            (int code, string message) = Runner.Explain(exception);
            Console.Error.WriteLine(message);
            return code;
        }
    }

    /// <summary>An unset shell variable must not pass for the default.</summary>
    public static Option<string?> Text(string name, string value, string description) =>
        Checked(Named<string?>(name, value, description), text => text.Length > 0, "must not be empty");

    private static Option<double?> Limit(string name, string value, int least, string description) => Checked(
        Named<double?>(name, value, description),
        text => !double.TryParse(text, CultureInfo.InvariantCulture, out double limit) || limit >= least,
        $"must be at least {least}");

    /// <summary>Elsewhere 0 often means "no limit", so here it must not delete or refuse everything.</summary>
    private static Option<double?> Positive(string name, string value, string description) => Checked(
        Named<double?>(name, value, description),
        text => !double.TryParse(text, CultureInfo.InvariantCulture, out double limit) || limit > 0,
        "must be above 0. For no limit, leave it out");

    private static Option<T> Checked<T>(Option<T> option, Func<string, bool> isValid, string rule)
    {
        option.Validators.Add(result =>
        {
            if (!result.Tokens.All(token => isValid(token.Value)))
            {
                result.AddError($"{option.Name} {rule}.");
            }
        });
        return option;
    }
}
