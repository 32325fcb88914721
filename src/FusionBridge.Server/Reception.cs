using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Server.Access;
using FusionBridge.Server.Jobs;
using FusionBridge.Server.Uploads;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server;

/// <summary>Takes requests in: confines their paths, holds them to the limits, and runs or queues them.</summary>
internal sealed class Reception(
    FileScope scope, ServerLimits limits, UploadStore uploads, Admission admission, JobBoard jobs, ILogger logger)
    : IDisposable
{
    // Sizing a job up reads its particle table, and that memory is in no job's account.
    private readonly SemaphoreSlim _readers = new(2);

    public Task<Job> StartAsync(Request request, Caller caller, CancellationToken cancellation)
    {
        admission.DemandRoom();
        return ReceiveAsync(request, Queue, cancellation);

        Job Queue(Work work, Upload? upload)
        {
            Cost cost = work.Estimate?.Invoke(cancellation) ?? default;
            if (cost.BoxSize > limits.BoxSize)
            {
                throw new LimitExceededException(
                    null,
                    $"The box has {cost.BoxSize} pixels a side, but the server takes at most {limits.BoxSize}.",
                    "Extract the particles in a smaller box, or raise its --max-box.");
            }

            // A client that has given up would never learn the job's id.
            cancellation.ThrowIfCancellationRequested();
            Job job = LiveJob.Describe(request, work.Subject);
            (job.MemoryBytes, job.Owner) = (cost.MemoryBytes, caller.Name);
            job.Out = OutOf(request) is { Length: > 0 } path ? ScopeOf(request, upload).Resolve(path) : "";
            var waiting = new WaitingRequest(request, scope.Root, upload?.Bytes ?? 0, OutputSize.Of(request, cost));
            return jobs.Submit(new(new LiveJob(job) { Reword = InClientTerms(upload) }, work, waiting, upload), caller);
        }
    }

    /// <summary>Plans a job that an earlier server left waiting. An input that is gone shows when it runs.</summary>
    public Submission PlanAgain(Job job, WaitingRequest waiting)
    {
        if (waiting.Root != scope.Root)
        {
            throw Failures.BadRequest(
                $"This job was queued under the root {waiting.Root}, but the server now has {scope.Root}.",
                "Start the job again.");
        }

        Request request = waiting.Request;
        Upload? upload = request.UploadId.Length > 0 ? uploads.Restore(request.UploadId, waiting.UploadBytes) : null;
        try
        {
            return new(new LiveJob(job) { Reword = InClientTerms(upload) }, Plan(request, upload), waiting, upload);
        }
        catch
        {
            upload?.Dispose();
            throw;
        }
    }

    public Task<Answer> RunAsync(Request request, Caller caller, CancellationToken cancellation)
    {
        return ReceiveAsync(request, Run, cancellation);

        Answer Run(Work work, Upload? upload)
        {
            var live = new LiveJob(LiveJob.Describe(request, work.Subject)) { Reword = InClientTerms(upload) };
            string task = live.Snapshot().Task;
            if (work.Estimate is not null)
            {
                throw Failures.BadRequest($"The task {task} may take long.", "Start it as a job.");
            }

            WorkResult result = work.Run(live, cancellation);
            upload?.Dispose();
            logger.Answered(caller, task, work.Subject);
            return new Answer
            {
                Outputs = { result.Products.Select(product => product.Reworded(live.Reword).WithData()) },
                Notices = { live.Snapshot().Notices },
            };
        }
    }

    public void Dispose() => _readers.Dispose();

    /// <summary>The client knows an uploaded file by its own name for it, not by the server's.</summary>
    private static Func<string, string> InClientTerms(Upload? upload) =>
        text => upload is null ? text : text.Replace(upload.Folder, "", StringComparison.Ordinal);

    private static string? OutOf(Request request) =>
        request.Fuse?.Out ?? request.Reconstruct?.Out ?? request.Check?.Out;

    /// <summary>If <paramref name="accept"/> returns, it has taken the upload over.</summary>
    private async Task<T> ReceiveAsync<T>(
        Request request, Func<Work, Upload?, T> accept, CancellationToken cancellation)
    {
        await _readers.WaitAsync(cancellation);
        Upload? upload = null;
        try
        {
            upload = request.UploadId.Length > 0 ? uploads.Take(request.UploadId) : null;
            return await OwnThread.Run(() => accept(Plan(request, upload), upload));
        }
        catch (Exception exception) when (upload is not null)
        {
            uploads.Offer(upload);
            if (exception is not InputException)
            {
                throw;
            }

            Failure failure = Failures.Explain(exception);
            failure.Message = InClientTerms(upload)(failure.Message);
            throw Statuses.Of(failure);
        }
        finally
        {
            _readers.Release();
        }
    }

    private Work Plan(Request request, Upload? upload)
    {
        var arrays = new ArrayReader(name => upload?.OpenBlob(name)
            ?? throw Failures.BadRequest(
                $"The array \"{name}\" is in an upload, but none is named.", "Set upload_id."));
        return Planner.Plan(request, ScopeOf(request, upload), arrays);
    }

    private FileScope ScopeOf(Request request, Upload? upload)
    {
        FileScope widened = scope with { Upload = upload?.Folder };
        if (request.WorkingDirectory.Length == 0)
        {
            return widened;
        }

        string start = widened.Resolve(request.WorkingDirectory);
        return upload is not null && FileScope.IsWithin(start, upload.Folder)
            ? widened with { WorkingDirectory = start, Root = upload.Folder, UploadIsTop = true }
            : widened with { WorkingDirectory = start };
    }
}
