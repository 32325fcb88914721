using FusionBridge.Contract.Tasks;
using FusionBridge.Contract.V1;
using static FusionBridge.Contract.V1.Job.Types;

namespace FusionBridge.Contract;

/// <summary>
/// A job's state while it changes. Watchers take snapshots and wait for the next change, so a slow one holds up
/// nothing and costs no memory.
/// </summary>
internal sealed class LiveJob(Job initial) : IProgress<RunEvent>
{
    private readonly Lock _gate = new();
    private Job _job = initial;
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public string Id { get; } = initial.Id;

    /// <summary>
    /// Applied to each message and report before it is shown, to put a client's paths for the server's.
    /// </summary>
    public Func<string, string> Reword { get; init; } = text => text;

    private static long NowMilliseconds => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    public static Job Describe(Request request, string subject) => new()
    {
        Id = Guid.NewGuid().ToString("N"),
        Task = Request.Descriptor.FindFieldByNumber((int)request.TaskCase)?.Name ?? "",
        Subject = subject,
        State = State.Queued,
        CreatedMs = NowMilliseconds,
        FileNames = { request.Fuse is null ? [] : FuseTask.FileNames },
    };

    public static bool HasEnded(Job job) => job.State is not (State.Queued or State.Running);

    /// <summary>The job as it is now, and a task that completes when that is out of date.</summary>
    public (Job Job, Task Changed) Watch()
    {
        lock (_gate)
        {
            return (_job.Clone(), _changed.Task);
        }
    }

    public Job Snapshot() => Watch().Job;

    public void Start() => Change(() => (_job.State, _job.StartedMs) = (State.Running, NowMilliseconds));

    public void Report(RunEvent value) => Change(() =>
    {
        if (value is Notice notice)
        {
            _job.Notices.Add(
                new V1.Notice { Text = Reword(notice.Text), Warning = notice.Level == NoticeLevel.Warning });
        }
        else if (value is StageProgress(string name, double fraction))
        {
            if (_job.Stages.FirstOrDefault(known => known.Name == name) is not { } stage)
            {
                _job.Stages.Add(stage = new Stage { Name = name });
            }

            stage.Fraction = fraction;
        }
    });

    /// <summary>The job as it would be if it ended so. A server stores that before it lets anyone see it.</summary>
    public Job Ended(Failure? failure, IEnumerable<Output> outputs)
    {
        Job job = Snapshot();
        job.State = failure?.Kind switch
        {
            null => State.Done,
            Failure.Types.Kind.Cancelled => State.Cancelled,
            Failure.Types.Kind.CutOff => State.CutOff,
            _ => State.Failed,
        };
        job.EndedMs = NowMilliseconds;
        job.Failure = failure is null ? null : new Failure { Kind = failure.Kind, Message = Reword(failure.Message) };
        job.Outputs.Add(outputs);
        return job;
    }

    public void Publish(Job job) => Change(() => _job = job);

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            _changed.SetResult();
            _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }
}
