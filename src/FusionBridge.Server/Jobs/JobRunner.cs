using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server.Jobs;

/// <summary>Takes a job from its place in the queue to its stored end.</summary>
/// <param name="stopping">Cuts off the jobs that run, and leaves those that wait to the next server.</param>
internal sealed class JobRunner(JobStore store, ILogger logger, CancellationToken stopping)
{
    private readonly TaskCompletionSource _open = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>No job starts before this, so that a server which then cannot listen has cut off none.</summary>
    public void Open() => _open.SetResult();

    public async Task SeeThroughAsync(
        Submission submission, Admission.Ticket ticket, StateQuota.Share room, CancellationToken cancelled)
    {
        Job ended;
        using (ticket)
        using (var either = CancellationTokenSource.CreateLinkedTokenSource(cancelled, stopping))
        {
            await Task.WhenAll(_open.Task, ticket.Turn).WaitAsync(either.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (stopping.IsCancellationRequested && !cancelled.IsCancellationRequested)
            {
                // This wakes its watchers, who learn that the server stops.
                submission.Job.Publish(submission.Job.Snapshot());
                return;
            }

            ended = await OwnThread.Run(() => RunToEnd(submission, either.Token, cancelled));

            // The next job is admitted on the promise that this one's memory is free.
            if (ended.StartedMs != 0)
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            }
        }

        Finish(submission.Job, ended, room);
    }

    /// <summary>
    /// Stores how a job ended, and then lets it be seen. If its outputs cannot be recorded it has failed, since they
    /// would not outlive a restart. A failure that cannot be recorded is listed after a restart as cut off.
    /// </summary>
    public void Finish(LiveJob live, Job ended, StateQuota.Share room)
    {
        if (Record(ended) is { } failure && ended.Outputs.Count > 0)
        {
            ended = live.Ended(failure, []);
            Record(ended);
        }

        room.Resize(store.BytesOf(ended.Id));
        logger.JobEnded(ended.Id, ended.State, ended.Failure?.Message ?? "");
        live.Publish(ended);
    }

    private Job RunToEnd(Submission submission, CancellationToken either, CancellationToken cancelled)
    {
        try
        {
            using (submission.Inputs)
            {
                store.DropRequest(submission.Job.Id);
                either.ThrowIfCancellationRequested();
                return Run(submission.Job, submission.Work, either);
            }
        }
        catch (Exception exception)
        {
            bool cutOff = exception is OperationCanceledException && !cancelled.IsCancellationRequested;
            return submission.Job.Ended(cutOff ? Failures.CutOff : Failures.Explain(exception), []);
        }
    }

    private Job Run(LiveJob live, Work work, CancellationToken cancellation)
    {
        live.Start();
        logger.JobStarted(live.Id);
        WorkResult result = work.Run(live, cancellation);
        Product[] products = [.. result.Products.Select(product => product.Reworded(live.Reword))];
        foreach (Product product in products)
        {
            store.SaveOutput(live.Id, product);
        }

        return live.Ended(result.Failure, products.Select(product => product.Info));
    }

    private Failure? Record(Job ended)
    {
        try
        {
            store.DropRequest(ended.Id);
            if (ended.Outputs.Count == 0)
            {
                store.DropOutputs(ended.Id);
            }

            store.Save(ended);
            return null;
        }
        catch (LimitExceededException failure)
        {
            logger.StateUnchanged(ended.Id, failure.Problem);
            return Failures.Explain(failure);
        }
    }
}
