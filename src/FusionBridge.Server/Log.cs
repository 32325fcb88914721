using System.Net;
using FusionBridge.Contract.V1;
using FusionBridge.Server.Access;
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

    [LoggerMessage(3, LogLevel.Warning, "{Method} from {Peer} had a wrong or revoked token, or none")]
    public static partial void WrongToken(this ILogger logger, string? method, IPAddress? peer);

    [LoggerMessage(4, LogLevel.Information, "{Method} by {User} from {Peer} answered {Status}: {Reason}")]
    public static partial void Refused(
        this ILogger logger, string method, Caller user, IPAddress? peer, StatusCode status, string reason);

    [LoggerMessage(5, LogLevel.Error, "{Subject} met a fault")]
    public static partial void Fault(this ILogger logger, string subject, Exception exception);

    [LoggerMessage(6, LogLevel.Warning, "A named token is refused, because of its file. {Reason}")]
    public static partial void TokenUnreadable(this ILogger logger, string reason);

    [LoggerMessage(7, LogLevel.Information, "Jobs share {MemoryBytes} bytes of memory: {Origin}")]
    public static partial void MemoryShared(this ILogger logger, long memoryBytes, string origin);

    [LoggerMessage(
        10, LogLevel.Information, "Job {JobId} queued by {User}: {Task} {Subject}, {MemoryBytes} bytes of memory")]
    public static partial void JobQueued(
        this ILogger logger, string jobId, Caller user, string task, string subject, long memoryBytes);

    [LoggerMessage(11, LogLevel.Information, "Job {JobId} started")]
    public static partial void JobStarted(this ILogger logger, string jobId);

    [LoggerMessage(12, LogLevel.Information, "Job {JobId} ended as {JobState}. {Reason}")]
    public static partial void JobEnded(this ILogger logger, string jobId, Job.Types.State jobState, string reason);

    [LoggerMessage(13, LogLevel.Information, "Job {JobId} deleted by {User}")]
    public static partial void JobDeleted(this ILogger logger, string jobId, Caller user);

    [LoggerMessage(14, LogLevel.Warning, "The job in {Folder} cannot be read, and is left as it is: {Reason}")]
    public static partial void JobUnreadable(this ILogger logger, string folder, string reason);

    [LoggerMessage(15, LogLevel.Information, "Job {JobId} cancelled by {User}")]
    public static partial void JobCancelled(this ILogger logger, string jobId, Caller user);

    [LoggerMessage(16, LogLevel.Information, "Job {JobId} expired")]
    public static partial void JobExpired(this ILogger logger, string jobId);

    [LoggerMessage(17, LogLevel.Information, "Job {JobId} is queued again after a restart")]
    public static partial void JobResumed(this ILogger logger, string jobId);

    [LoggerMessage(18, LogLevel.Warning, "The request of job {JobId} cannot be read, so it does not run: {Reason}")]
    public static partial void RequestUnreadable(this ILogger logger, string jobId, string reason);

    [LoggerMessage(19, LogLevel.Warning, "The files of job {JobId} are out of date. {Reason}")]
    public static partial void StateUnchanged(this ILogger logger, string jobId, string reason);

    [LoggerMessage(20, LogLevel.Information, "{User} fetches {Output} of job {JobId}")]
    public static partial void OutputFetched(this ILogger logger, Caller user, string output, string jobId);

    [LoggerMessage(21, LogLevel.Information, "{User} uploaded {Files} files as {UploadId}")]
    public static partial void Uploaded(this ILogger logger, Caller user, int files, string uploadId);

    [LoggerMessage(22, LogLevel.Information, "{User} deleted the upload {UploadId}")]
    public static partial void UploadDeleted(this ILogger logger, Caller user, string uploadId);

    [LoggerMessage(23, LogLevel.Information, "{User} ran {Task} {Subject}")]
    public static partial void Answered(this ILogger logger, Caller user, string task, string subject);
}
