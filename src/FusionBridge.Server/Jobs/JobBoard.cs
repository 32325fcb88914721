using System.Collections.Concurrent;
using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Formats;
using FusionBridge.Server.Access;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server.Jobs;

/// <summary>All of a server's jobs, from their acceptance to their deletion.</summary>
internal sealed class JobBoard(JobStore store, JobRunner runner, Admission admission, StateQuota quota, ILogger logger)
{
    private readonly ConcurrentDictionary<string, Entry> _entries = [];

    /// <summary>Completes when every job that is known now has ended, or has been left to the next server.</summary>
    public Task Drained => Task.WhenAll(_entries.Values.Select(entry => entry.Ended));

    /// <summary>Takes over the jobs of earlier servers. Those that waited join the queue in their old order.</summary>
    public void Recover(Func<Job, WaitingRequest, Submission> planAgain)
    {
        foreach (Job job in store.ReadAll())
        {
            StateQuota.Share room = quota.Count(store.BytesOf(job.Id));
            var live = new LiveJob(job);
            _entries[job.Id] = new Entry(live, room, new CancellationTokenSource(), Task.CompletedTask);
            if (!LiveJob.HasEnded(job) && Resume(job, room, planAgain) is { } failure)
            {
                runner.Finish(live, live.Ended(failure, []), room);
            }
        }
    }

    public LiveJob Get(string id, Caller caller) => Find(id, caller).Job;

    public IEnumerable<Job> List(Caller caller) =>
        _entries.Values.Select(entry => entry.Job.Snapshot()).Where(caller.MaySee).OrderBy(job => job.CreatedMs);

    public Job Submit(Submission submission, Caller caller)
    {
        Job job = submission.Job.Snapshot();
        StateQuota.Share room = quota.Reserve("This job", submission.Request.OutputBytes);
        Admission.Ticket? ticket = null;
        try
        {
            ticket = admission.Join(job.MemoryBytes);
            store.Add(job, submission.Request);
        }
        catch
        {
            ticket?.Dispose();
            room.Dispose();
            throw;
        }

        logger.JobQueued(job.Id, caller, job.Task, job.Subject, job.MemoryBytes);
        Queue(submission, ticket, room);
        return job;
    }

    public Task<Job> CancelAsync(string id, Caller caller) => StopAsync(Find(id, caller), caller);

    public async Task DeleteAsync(string id, Caller caller)
    {
        await StopAsync(Find(id, caller), caller);
        if (Remove(id))
        {
            logger.JobDeleted(id, caller);
        }
    }

    /// <param name="endedBeforeMs">Milliseconds since 1970.</param>
    public void Expire(double endedBeforeMs)
    {
        foreach (Job job in List(Caller.Operator).Where(job => LiveJob.HasEnded(job) && job.EndedMs < endedBeforeMs))
        {
            try
            {
                if (Remove(job.Id))
                {
                    logger.JobExpired(job.Id);
                }
            }
            catch (LimitExceededException failure)
            {
                logger.StateUnchanged(job.Id, failure.Problem);
            }
        }
    }

    /// <summary>Another's job gets the same answer as one that does not exist.</summary>
    private Entry Find(string id, Caller caller) =>
        _entries.TryGetValue(id, out Entry? entry) && caller.MaySee(entry.Job.Snapshot())
            ? entry
            : throw new MissingInputException(
                null,
                null,
                $"There is no job \"{id}\" for this token; it may have been deleted, or have expired.",
                "List the server's jobs.");

    /// <summary>Null if the job is in the queue again, and else why it is not.</summary>
    private Failure? Resume(Job job, StateQuota.Share room, Func<Job, WaitingRequest, Submission> planAgain)
    {
        if (store.ReadRequest(job.Id) is not { } request)
        {
            if (job.Out.Length > 0)
            {
                // The server may have died while it wrote there. Out is a file or a folder.
                Drafts.RemoveAbandoned(job.Out);
                Drafts.RemoveAbandonedIn(job.Out);
            }

            return Failures.CutOff;
        }

        Submission? submission = null;
        try
        {
            submission = planAgain(job, request);
            Admission.Ticket ticket = admission.Rejoin(job.MemoryBytes);
            room.Resize(request.OutputBytes);
            logger.JobResumed(job.Id);
            Queue(submission, ticket, room);
            return null;
        }
        catch (Exception exception)
        {
            submission?.Inputs?.Dispose();
            return Failures.Explain(exception);
        }
    }

    private void Queue(Submission submission, Admission.Ticket ticket, StateQuota.Share room)
    {
        var cancellation = new CancellationTokenSource();
        Task ended = runner.SeeThroughAsync(submission, ticket, room, cancellation.Token);
        _entries[submission.Job.Id] = new Entry(submission.Job, room, cancellation, ended);
    }

    private async Task<Job> StopAsync(Entry entry, Caller caller)
    {
        if (!LiveJob.HasEnded(entry.Job.Snapshot()))
        {
            logger.JobCancelled(entry.Job.Id, caller);
            await entry.Cancellation.CancelAsync();
        }

        await entry.Ended;
        Job job = entry.Job.Snapshot();
        return LiveJob.HasEnded(job) ? job : throw Statuses.Stopping();
    }

    /// <summary>False if someone else was first. A job whose files cannot be removed stays listed.</summary>
    private bool Remove(string id)
    {
        if (!_entries.TryRemove(id, out Entry? entry))
        {
            return false;
        }

        try
        {
            store.Delete(id);
        }
        catch
        {
            _entries[id] = entry;
            throw;
        }

        entry.Room.Dispose();
        return true;
    }

    private sealed record Entry(LiveJob Job, StateQuota.Share Room, CancellationTokenSource Cancellation, Task Ended);
}
