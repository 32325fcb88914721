using System.Collections.Concurrent;
using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server.Jobs;

/// <summary>All of a server's jobs, from their acceptance to their deletion.</summary>
internal sealed class JobBoard
{
    private readonly ConcurrentDictionary<string, Entry> _entries = [];
    private readonly JobStore _store;
    private readonly Admission _admission;
    private readonly ILogger _logger;
    private readonly CancellationToken _stopping;

    /// <param name="stopping">Cuts off every job when the server is told to stop.</param>
    public JobBoard(JobStore store, Admission admission, ILogger logger, CancellationToken stopping)
    {
        (_store, _admission, _logger, _stopping) = (store, admission, logger, stopping);
        foreach (Job job in store.Recover())
        {
            _entries[job.Id] = new Entry(new LiveJob(job), new CancellationTokenSource(), Task.CompletedTask);
        }
    }

    /// <summary>Completes when no job that is known now still runs or waits.</summary>
    public Task Drained => Task.WhenAll(_entries.Values.Select(entry => entry.Ended));

    public LiveJob this[string id] => Find(id).Job;

    public IEnumerable<Job> List() =>
        _entries.Values.Select(entry => entry.Job.Snapshot()).OrderBy(job => job.CreatedMs);

    /// <summary>Queues the work, and disposes of <paramref name="inputs"/> when it has ended.</summary>
    public Job Submit(LiveJob live, Work work, IDisposable? inputs)
    {
        Job job = live.Snapshot();
        Admission.Ticket ticket = _admission.Join(job.MemoryBytes);
        try
        {
            _store.Save(job);
        }
        catch
        {
            ticket.Dispose();
            throw;
        }

        _logger.JobQueued(job.Id, job.Task, job.Subject, job.MemoryBytes);
        var cancellation = new CancellationTokenSource();
        _entries[job.Id] =
            new Entry(live, cancellation, SeeThroughAsync(live, work, ticket, inputs, cancellation.Token));
        return job;
    }

    public async Task<Job> CancelAsync(string id)
    {
        Entry entry = Find(id);
        await entry.Cancellation.CancelAsync();
        await entry.Ended;
        return entry.Job.Snapshot();
    }

    public async Task DeleteAsync(string id)
    {
        await CancelAsync(id);
        if (_entries.TryRemove(id, out _))
        {
            _store.Delete(id);
            _logger.JobDeleted(id);
        }
    }

    private Entry Find(string id) => _entries.GetValueOrDefault(id) ?? throw new MissingInputException(
        null, null, $"There is no job \"{id}\"; it may have been deleted.", "List the server's jobs.");

    private async Task SeeThroughAsync(
        LiveJob live, Work work, Admission.Ticket ticket, IDisposable? inputs, CancellationToken cancelled)
    {
        Job ended;
        using (ticket)
        {
            try
            {
                using (inputs)
                {
                    using var either = CancellationTokenSource.CreateLinkedTokenSource(cancelled, _stopping);
                    await ticket.Turn.WaitAsync(either.Token);
                    ended = await OwnThread.Run(() => Run(live, work, either.Token));
                }
            }
            catch (Exception exception)
            {
                bool cutOff = exception is OperationCanceledException && !cancelled.IsCancellationRequested;
                ended = live.Ended(cutOff ? Failures.CutOff : Failures.Explain(exception), []);
            }

            // The next job is admitted on the promise that this one's memory is free.
            if (ended.StartedMs != 0)
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            }
        }

        ended = Record(live, ended);
        _logger.JobEnded(ended.Id, ended.State, ended.Failure?.Message ?? "");
        live.Publish(ended);
    }

    private Job Run(LiveJob live, Work work, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        live.Start();
        _logger.JobStarted(live.Id);
        WorkResult result = work.Run(live, cancellation);
        Product[] products = [.. result.Products.Select(product => product.Reworded(live.Reword))];
        foreach (Product product in products)
        {
            _store.SaveOutput(live.Id, product);
        }

        return live.Ended(result.Failure, products.Select(product => product.Info));
    }

    /// <summary>
    /// Stores how a job ended. If that fails the job has failed, since it would not outlive a restart.
    /// </summary>
    private Job Record(LiveJob live, Job ended)
    {
        try
        {
            if (ended.Outputs.Count == 0)
            {
                _store.DropOutputs(ended.Id);
            }

            _store.Save(ended);
            return ended;
        }
        catch (Exception exception)
        {
            _logger.Fault($"Job {ended.Id}", exception);
            return live.Ended(ended.Failure ?? Failures.Explain(exception), []);
        }
    }

    private sealed record Entry(LiveJob Job, CancellationTokenSource Cancellation, Task Ended);
}
