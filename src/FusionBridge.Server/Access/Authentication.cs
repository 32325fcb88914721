using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server.Access;

/// <summary>Tells from a call's token who makes it.</summary>
/// <param name="single">The operator's token; null on a socket that only the operator can open.</param>
internal sealed class Authentication(Token? single, NamedTokens named, ILogger logger)
{
    private const string Scheme = "Bearer ";
    private const string Refusal = "The token is wrong, revoked or missing. Ask whoever runs the server for one.";

    /// <summary>The caller of a call that <see cref="Guard"/> has let in.</summary>
    public static Caller CallerOf(ServerCallContext call) =>
        call.GetHttpContext().Features.GetRequiredFeature<Caller>();

    /// <summary>Middleware that answers a call without a valid token before any of its body is read.</summary>
    public RequestDelegate Guard(RequestDelegate next) => context =>
    {
        if (Identify(context.Request) is { } caller)
        {
            context.Features.Set(caller);
            return next(context);
        }

        logger.WrongToken(context.Request.Path.Value, context.Connection.RemoteIpAddress);
        context.Response.ContentType = "application/grpc";
        context.Response.Headers.GrpcStatus = $"{(int)StatusCode.Unauthenticated}";
        context.Response.Headers.GrpcMessage = Refusal;
        return Task.CompletedTask;
    };

    /// <summary>Ends a long call whose token has been revoked since it began.</summary>
    public void RequireStillValid(ServerCallContext call)
    {
        if (Identify(call.GetHttpContext().Request) is null)
        {
            throw new RpcException(new Status(StatusCode.Unauthenticated, Refusal));
        }
    }

    private Caller? Identify(HttpRequest request)
    {
        string header = request.Headers.Authorization.ToString();
        string secret = header.StartsWith(Scheme, StringComparison.Ordinal) ? header[Scheme.Length..] : "";
        try
        {
            return single is null || single.Is(secret) ? Caller.Operator : named.Identify(secret);
        }
        catch (InputException damaged)
        {
            logger.TokenUnreadable(damaged.Message);
            return null;
        }
    }
}
