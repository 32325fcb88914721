using System.Net;
using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Server.Access;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server;

/// <summary>Turns whatever a call throws into the contract's status code, with the command line's message.</summary>
internal sealed class Statuses(ILogger logger) : Interceptor
{
    // A status travels in a header, and clients refuse headers beyond 8 KiB. A job's record has the whole text.
    private const int MaxMessageLength = 2000;

    public static RpcException Of(Failure failure) => new(new Status(
        (StatusCode)failure.Kind,
        failure.Message.Length > MaxMessageLength ? $"{failure.Message[..MaxMessageLength]}…" : failure.Message));

    public static RpcException Stopping() => new(new Status(
        StatusCode.Unavailable, "The server is stopping. Jobs that are waiting will run when it is back."));

    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation) =>
        GuardAsync(context, () => continuation(request, context));

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation) =>
        GuardAsync(context, () => continuation(requestStream, context));

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        GuardAsync(context, async () =>
        {
            await continuation(request, responseStream, context);
            return true;
        });

    private async Task<T> GuardAsync<T>(ServerCallContext context, Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (Exception exception)
        {
            // A connection that breaks within a message shows as an IOException before the call is cancelled.
            bool clientLeft = context.CancellationToken.IsCancellationRequested
                || exception is IOException { InnerException: not null } or OperationCanceledException;
            RpcException status = exception as RpcException ?? Of(clientLeft
                ? new() { Kind = Failure.Types.Kind.Cancelled, Message = "The client hung up." }
                : Failures.Explain(exception));
            if (status.StatusCode == StatusCode.Internal)
            {
                logger.Fault(context.Method, exception);
            }
            else
            {
                IPAddress? peer = context.GetHttpContext().Connection.RemoteIpAddress;
                Caller caller = Authentication.CallerOf(context);
                logger.Refused(context.Method, caller, peer, status.StatusCode, status.Status.Detail);
            }

            throw status;
        }
    }
}
