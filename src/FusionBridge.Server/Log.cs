using System.Net;
using FusionBridge.Contract.V1;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server;

/// <summary>Every event that the server logs. The names in braces are the fields of its JSON line.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Listening on {Address}; root {Root}; state {State}; token {TokenOrigin}")]
    public static partial void Listening(
        this ILogger logger, string address, string? root, string state, string tokenOrigin);

    [LoggerMessage(2, LogLevel.Information, "Stopped")]
    public static partial void Stopped(this ILogger logger);

    [LoggerMessage(3, LogLevel.Warning, "A call from {Peer} had a wrong token or none")]
    public static partial void WrongToken(this ILogger logger, IPAddress? peer);

    [LoggerMessage(4, LogLevel.Information, "{Method} answered {Status}: {Reason}")]
    public static partial void Refused(this ILogger logger, string method, StatusCode status, string reason);

    [LoggerMessage(5, LogLevel.Error, "{Subject} met a fault")]
    public static partial void Fault(this ILogger logger, string subject, Exception exception);

    [LoggerMessage(10, LogLevel.Information, "Job {JobId} queued: {Task} {Subject}, {MemoryBytes} bytes of memory")]
    public static partial void JobQueued(
        this ILogger logger, string jobId, string task, string subject, long memoryBytes);

    [LoggerMessage(11, LogLevel.Information, "Job {JobId} started")]
    public static partial void JobStarted(this ILogger logger, string jobId);

    [LoggerMessage(12, LogLevel.Information, "Job {JobId} ended as {JobState}. {Reason}")]
    public static partial void JobEnded(this ILogger logger, string jobId, Job.Types.State jobState, string reason);

    [LoggerMessage(13, LogLevel.Information, "Job {JobId} deleted")]
    public static partial void JobDeleted(this ILogger logger, string jobId);

    [LoggerMessage(14, LogLevel.Warning, "The job in {Folder} cannot be read, and is left as it is: {Reason}")]
    public static partial void JobUnreadable(this ILogger logger, string folder, string reason);
}
