using System.Net;
using System.Net.Sockets;
using FusionBridge.Server.Access;
using FusionBridge.Server.Jobs;
using FusionBridge.Server.Uploads;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server;

/// <summary>A server's life, from its options to a clean stop on SIGTERM or SIGINT.</summary>
internal static class FusionServer
{
    // A step of the solver that is under way cannot be interrupted; one that outlasts this is left to the next start.
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(20);

    /// <param name="announce">Is given the address for clients, once the server answers there.</param>
    public static async Task RunAsync(ServerOptions options, Action<string> announce)
    {
        string? root = options.Private ? null : ExistingFolder(options.Root);
        string? statePath = root is null ? null : StateFolder.PathFor(root, options.StateDirectory);
        using StateFolder state = statePath is null ? StateFolder.Temporary() : StateFolder.Open(statePath);
        var entrance = Entrance.Choose(options, state.Path);
        Token? token = Token.Given(options.TokenFile) ?? (entrance.NeedsToken ? Token.Kept(state) : null);
        var scope = new FileScope(root, root)
        {
            Hidden = [.. new[] { state.Path, options.TokenFile, options.KeyFile }.OfType<string>()],
        };
        HttpsConnectionAdapterOptions? tls =
            entrance.UsesTls ? Tls.Load(options.CertificateFile!, options.KeyFile!) : null;

        await using WebApplication app = Hosting.Build(options, state, entrance, tls, token, scope);
        ILogger logger = app.Services.GetRequiredService<ILogger>();
        JobBoard jobs = app.Services.GetRequiredService<JobBoard>();
        jobs.Recover(app.Services.GetRequiredService<Reception>().PlanAgain);
        app.Services.GetRequiredService<UploadStore>().RemoveUnclaimed();
        await ListenAsync(app, entrance);

        string address = entrance.EndPoint is IPEndPoint wanted
            ? ClientAddress.Of(
                new(wanted.Address, new Uri(app.Urls.Single()).Port), tls?.ServerCertificate, Dns.GetHostName())
            : $"unix:{entrance.EndPoint}";
        logger.Listening(address, root, state.Path, token?.Origin ?? "none");
        logger.MemoryShared(options.Limits.MemoryBytes, options.Limits.MemoryOrigin);
        app.Services.GetRequiredService<JobRunner>().Open();
        if (options.Private)
        {
            StopWithStandardInput(app.Lifetime);
        }

        announce(address);
        await app.WaitForShutdownAsync();
        await Task.WhenAny(jobs.Drained, Task.Delay(StopPatience));
        logger.Stopped();
    }

    private static async Task ListenAsync(WebApplication app, Entrance entrance)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception e) when (e is IOException or SocketException or UnauthorizedAccessException)
        {
            string reason = e.GetBaseException().Message.TrimEnd('.');
            throw new InputException(
                null,
                null,
                $"The server cannot listen on {entrance.EndPoint}: {reason}.",
                "Choose another --listen or --socket.",
                e);
        }
    }

    private static string ExistingFolder(string path) => Directory.Exists(path)
        ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))
        : throw new MissingInputException(
            path, null, "There is no such folder.", "Give --root the folder with the data.");

    /// <summary>The system closes the parent's end of the pipe however the parent dies.</summary>
    private static void StopWithStandardInput(IHostApplicationLifetime lifetime) => new Thread(() =>
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        lifetime.StopApplication();
    })
    { IsBackground = true }.Start();
}
