using FusionBridge.Server.Access;
using FusionBridge.Server.Jobs;
using FusionBridge.Server.Uploads;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server;

/// <summary>Wires the server's parts into ASP.NET.</summary>
internal static class Hosting
{
    // Room for the manifest of 200,000 stacks.
    private const int MaxMessageBytes = 32 << 20;

    public static WebApplication Build(
        ServerOptions options,
        StateFolder state,
        Entrance entrance,
        HttpsConnectionAdapterOptions? tls,
        Token? token,
        FileScope scope)
    {
        // The empty builder reads no settings file and no variable, so nothing can open a second, unguarded port.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = state.Path });
        builder.WebHost.UseKestrelCore()
            .UseSockets(sockets => sockets.CreateBoundListenSocket = PrivateSocket.Bind)
            .ConfigureKestrel(kestrel => Configure(kestrel, entrance, tls));
        AddLogs(builder.Logging, options.Private ? LogLevel.Error : LogLevel.Information);
        AddParts(builder.Services, options.Limits, state, scope);
        builder.Services.AddSingleton(
            parts => new Authentication(token, new NamedTokens(state.Path), parts.GetRequiredService<ILogger>()));
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(5));
        builder.Services.AddRouting();
        builder.Services.AddGrpc(grpc => grpc.MaxReceiveMessageSize = MaxMessageBytes)
            .AddServiceOptions<FusionService>(service => service.Interceptors.Add<Statuses>());
        builder.Services.AddGrpcReflection();
        builder.Services
            .AddGrpcHealthChecks(health => health.Services.Map(Contract.V1.Fusion.Descriptor.FullName, _ => true))
            .AddCheck("state", () => new(Directory.Exists(state.Path) ? HealthStatus.Healthy : HealthStatus.Unhealthy));

        WebApplication app = builder.Build();
        app.Use(app.Services.GetRequiredService<Authentication>().Guard);
        app.MapGrpcService<FusionService>();
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        return app;
    }

    private static void Configure(KestrelServerOptions kestrel, Entrance entrance, HttpsConnectionAdapterOptions? tls)
    {
        // Pings find the client that lost its power or its network, and so free its half-made upload.
        kestrel.Limits.Http2.KeepAlivePingDelay = TimeSpan.FromMinutes(1);
        kestrel.Limits.Http2.KeepAlivePingTimeout = TimeSpan.FromMinutes(2);
        kestrel.Limits.Http2.MaxFrameSize = 1 << 20;
        kestrel.Limits.Http2.InitialStreamWindowSize = 4 << 20;
        kestrel.Limits.Http2.InitialConnectionWindowSize = 8 << 20;
        kestrel.Listen(entrance.EndPoint, listener =>
        {
            listener.Protocols = HttpProtocols.Http2;
            if (tls is not null)
            {
                listener.UseHttps(tls);
            }
        });
    }

    private static void AddLogs(ILoggingBuilder logging, LogLevel level) => logging
        .SetMinimumLevel(LogLevel.Error)
        .AddFilter("FusionBridge", level)
        // A failure to start is told as a plain error message.
        .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
        .AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = ("yyyy-MM-ddTHH:mm:ss.fffZ", true));

    private static void AddParts(IServiceCollection all, ServerLimits limits, StateFolder state, FileScope scope) => all
        .AddSingleton(limits)
        .AddSingleton(scope)
        .AddSingleton(parts => parts.GetRequiredService<ILoggerFactory>().CreateLogger("FusionBridge"))
        .AddSingleton(new StateQuota(state.Path, limits.StateBytes) { IsTemporary = state.IsTemporary })
        .AddSingleton(parts => new UploadStore(
            state["uploads"], limits.UploadBytes, parts.GetRequiredService<StateQuota>(), TimeProvider.System))
        .AddSingleton(parts => new JobStore(state["jobs"], parts.GetRequiredService<ILogger>()))
        .AddSingleton<Admission>()
        .AddSingleton(parts => ActivatorUtilities.CreateInstance<JobRunner>(
            parts, parts.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping))
        .AddSingleton<JobBoard>()
        .AddSingleton<Reception>()
        .AddHostedService<Expiry>();
}
