using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Server.Jobs;
using FusionBridge.Server.Uploads;

namespace FusionBridge.Server;

/// <summary>Takes requests in: confines their paths, holds them to the limits, and runs or queues them.</summary>
internal sealed class Reception(
    FileScope scope, ServerLimits limits, UploadStore uploads, Admission admission, JobBoard jobs)
    : IDisposable
{
    // Sizing a job up reads its particle table, and that memory is in no job's account.
    private readonly SemaphoreSlim _readers = new(2);

    public Task<Job> StartAsync(Request request, CancellationToken cancellation)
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
            job.MemoryBytes = cost.MemoryBytes;
            return jobs.Submit(new LiveJob(job) { Reword = InClientTerms(upload) }, work, upload);
        }
    }

    public Task<Answer> RunAsync(Request request, CancellationToken cancellation)
    {
        return ReceiveAsync(request, Run, cancellation);

        Answer Run(Work work, Upload? upload)
        {
            var live = new LiveJob(LiveJob.Describe(request, work.Subject)) { Reword = InClientTerms(upload) };
            if (work.Estimate is not null)
            {
                throw Failures.BadRequest($"The task {live.Snapshot().Task} may take long.", "Start it as a job.");
            }

            WorkResult result = work.Run(live, cancellation);
            upload?.Dispose();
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

    /// <summary>If <paramref name="accept"/> returns, it has taken the upload over.</summary>
    private async Task<T> ReceiveAsync<T>(
        Request request, Func<Work, Upload?, T> accept, CancellationToken cancellation)
    {
        await _readers.WaitAsync(cancellation);
        Upload? upload = null;
        try
        {
            upload = request.UploadId.Length > 0 ? uploads.Take(request.UploadId) : null;
            var arrays = new ArrayReader(name => upload?.OpenBlob(name)
                ?? throw Failures.BadRequest(
                    $"The array \"{name}\" is in an upload, but none is named.", "Set upload_id."));
            return await OwnThread.Run(() => accept(Planner.Plan(request, ScopeOf(request, upload), arrays), upload));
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
