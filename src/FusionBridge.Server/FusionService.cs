using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Reports;
using FusionBridge.Server.Access;
using FusionBridge.Server.Jobs;
using FusionBridge.Server.Uploads;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using static FusionBridge.Server.Access.Authentication;

namespace FusionBridge.Server;

/// <summary>The calls of service.proto, which documents them.</summary>
internal sealed class FusionService(
    ServerLimits limits,
    Authentication authentication,
    Reception reception,
    UploadStore uploads,
    Admission admission,
    StateQuota quota,
    JobBoard jobs,
    JobStore store,
    IHostApplicationLifetime lifetime,
    ILogger logger)
    : Contract.V1.Fusion.FusionBase
{
    private const int ChunkBytes = 1 << 20;
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(50);

    public override Task<ServerInfo> GetServerInfo(GetServerInfoRequest request, ServerCallContext context)
    {
        (int queued, int running) = admission.Load;
        Caller caller = CallerOf(context);
        return Task.FromResult(new ServerInfo
        {
            Version = ReportDocument.ProgramVersion,
            MaxUploadBytes = limits.UploadBytes,
            MaxBox = limits.BoxSize,
            MaxQueuedJobs = limits.QueuedJobs,
            MaxRunningJobs = limits.RunningJobs,
            MemoryBytes = limits.MemoryBytes,
            QueuedJobs = queued,
            RunningJobs = running,
            UploadBytes = uploads.HeldBytes,
            MaxStateBytes = limits.StateBytes ?? 0,
            StateBytes = quota.HeldBytes,
            KeepDays = limits.KeepDays ?? 0,
            User = caller.Name,
            Administrator = caller.IsAdministrator,
        });
    }

    public override async Task<UploadRef> Upload(
        IAsyncStreamReader<UploadPart> requestStream, ServerCallContext context)
    {
        if (!await requestStream.MoveNext() || requestStream.Current.Manifest is not { } manifest)
        {
            throw OneManifest();
        }

        if (manifest.ForJob)
        {
            admission.DemandRoom();
        }

        IAsyncEnumerable<ReadOnlyMemory<byte>> chunks = requestStream.ReadAllAsync(context.CancellationToken)
            .Select(part => part.Manifest is null ? part.Data.Memory : throw OneManifest());
        string id = await uploads.ReceiveAsync(manifest, chunks);
        Caller caller = CallerOf(context);
        logger.Uploaded(caller, manifest.Files.Count, id);
        return new UploadRef { Id = id };

        static InputException OneManifest() =>
            Failures.BadRequest("An upload has one manifest, at its start.", "Send the manifest, then the data.");
    }

    public override Task<Deleted> DeleteUpload(UploadRef request, ServerCallContext context)
    {
        Caller caller = CallerOf(context);
        uploads.Take(request.Id).Dispose();
        logger.UploadDeleted(caller, request.Id);
        return Task.FromResult(new Deleted());
    }

    public override Task<Answer> Run(Request request, ServerCallContext context) =>
        reception.RunAsync(request, CallerOf(context), context.CancellationToken);

    public override Task<Job> StartJob(Request request, ServerCallContext context) =>
        reception.StartAsync(request, CallerOf(context), context.CancellationToken);

    public override Task<Job> GetJob(JobRef request, ServerCallContext context) =>
        Task.FromResult(jobs.Get(request.Id, CallerOf(context)).Snapshot());

    public override async Task ListJobs(
        ListJobsRequest request, IServerStreamWriter<Job> responseStream, ServerCallContext context)
    {
        foreach (Job job in jobs.List(CallerOf(context)))
        {
            job.Stages.Clear();
            job.Notices.Clear();
            await responseStream.WriteAsync(job, context.CancellationToken);
        }
    }

    public override async Task WatchJob(
        JobRef request, IServerStreamWriter<Job> responseStream, ServerCallContext context)
    {
        LiveJob live = jobs.Get(request.Id, CallerOf(context));
        while (true)
        {
            authentication.RequireStillValid(context);
            (Job job, Task changed) = live.Watch();
            await responseStream.WriteAsync(job, context.CancellationToken);
            if (LiveJob.HasEnded(job))
            {
                context.Status = job.Failure is null ? Status.DefaultSuccess : Statuses.Of(job.Failure).Status;
                return;
            }

            if (job.State == Job.Types.State.Queued && lifetime.ApplicationStopping.IsCancellationRequested)
            {
                throw Statuses.Stopping();
            }

            await Task.WhenAll(changed, Task.Delay(WatchInterval)).WaitAsync(context.CancellationToken);
        }
    }

    public override Task<Job> CancelJob(JobRef request, ServerCallContext context) =>
        jobs.CancelAsync(request.Id, CallerOf(context));

    public override async Task FetchOutput(
        FetchOutputRequest request, IServerStreamWriter<Chunk> responseStream, ServerCallContext context)
    {
        Caller caller = CallerOf(context);
        Job job = jobs.Get(request.JobId, caller).Snapshot();
        Output output = job.Outputs.FirstOrDefault(output => output.Name == request.Name)
            ?? throw new MissingInputException(
                null, null, $"Job {job.Id} has no output \"{request.Name}\".", "Name one that it lists at its end.");
        if (request.OffsetBytes < 0 || request.OffsetBytes > output.SizeBytes)
        {
            throw Failures.BadRequest(
                $"{output.Name} has {output.SizeBytes} bytes, but the offset is {request.OffsetBytes}.",
                "Start within it.");
        }

        await using FileStream file = store.OpenOutput(job.Id, output.Name);
        logger.OutputFetched(caller, output.Name, job.Id);
        file.Position = request.OffsetBytes;
        byte[] buffer = new byte[Math.Min(ChunkBytes, output.SizeBytes)];
        for (int count; (count = await file.ReadAsync(buffer, context.CancellationToken)) > 0;)
        {
            authentication.RequireStillValid(context);

            // The buffer is free again when the write has returned.
            var chunk = new Chunk { Data = UnsafeByteOperations.UnsafeWrap(buffer.AsMemory(0, count)) };
            await responseStream.WriteAsync(chunk, context.CancellationToken);
        }
    }

    public override async Task<Deleted> DeleteJob(JobRef request, ServerCallContext context)
    {
        await jobs.DeleteAsync(request.Id, CallerOf(context));
        return new Deleted();
    }
}
