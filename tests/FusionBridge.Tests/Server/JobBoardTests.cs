using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Server;
using FusionBridge.Server.Access;
using FusionBridge.Server.Jobs;
using Microsoft.Extensions.Logging.Abstractions;
using static FusionBridge.Contract.V1.Job.Types;

namespace FusionBridge.Tests.Server;

public sealed class JobBoardTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly CancellationTokenSource _stopping = new();
    private readonly Admission _admission = new(new ServerLimits { RunningJobs = 1 });
    private readonly JobBoard _board;
    private int _submitted;

    public JobBoardTests() => _board = Start(_stopping.Token);

    public void Dispose()
    {
        _stopping.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_fault_fails_its_job_alone_and_frees_its_inputs()
    {
        using var inputs = new MemoryStream();
        string faulty = Submit(_ => throw new InvalidOperationException("oops"), inputs);
        string next = Submit(_ => Greeting());
        await _board.Drained;

        Assert.Equal(Failure.Types.Kind.Internal, Get(faulty).Failure.Kind);
        Assert.Equal(State.Done, Get(next).State);
        Assert.False(inputs.CanRead);
        Assert.Equal((0, 0), _admission.Load);
    }

    [Fact]
    public async Task A_job_that_is_cancelled_in_the_queue_never_starts()
    {
        string running = Submit(WaitForCancellation), queued = Submit(_ => Greeting());

        Job job = await _board.CancelAsync(queued, Caller.Operator);

        Assert.Equal((State.Cancelled, 0), (job.State, job.StartedMs));
        Assert.Equal(State.Cancelled, (await _board.CancelAsync(running, Caller.Operator)).State);
    }

    [Fact]
    public async Task A_stop_cuts_off_the_running_job_and_leaves_the_waiting_one_with_its_inputs_to_the_next_server()
    {
        using var inputs = new MemoryStream();
        var started = new TaskCompletionSource();
        Submit(cancellation =>
        {
            started.SetResult();
            return WaitForCancellation(cancellation);
        });
        Submit(_ => Greeting(), inputs);
        await started.Task;

        await _stopping.CancelAsync();
        await _board.Drained;
        JobBoard next = Start(CancellationToken.None);
        await next.Drained;

        Assert.Equal([State.CutOff, State.Queued], _board.List(Caller.Operator).Select(job => job.State));
        Assert.Equal([State.CutOff, State.Done], next.List(Caller.Operator).Select(job => job.State));
        Assert.True(inputs.CanRead);
    }

    [Fact]
    public async Task A_job_that_has_not_ended_never_expires()
    {
        Submit(_ => Greeting());
        await _board.Drained;
        string running = Submit(WaitForCancellation);

        _board.Expire(endedBeforeMs: double.MaxValue);

        Assert.Equal([running], _board.List(Caller.Operator).Select(job => job.Id));
        await _board.DeleteAsync(running, Caller.Operator);
    }

    [Fact]
    public async Task Outputs_that_cannot_all_be_stored_fail_the_job_and_leave_none()
    {
        var full = new Product(new() { Name = "second" }, _ => throw new IOException("No space left"), () => default);
        string id = Submit(_ => new WorkResult([.. Greeting().Products, full]));
        await _board.Drained;

        Assert.Contains("No space left", Get(id).Failure.Message);
        Assert.Equal(["job.v1.json"], Directory.GetFileSystemEntries(_scratch[id]).Select(Path.GetFileName));
    }

    [Fact]
    public async Task A_restart_keeps_what_it_can_read_and_leaves_alone_what_it_cannot()
    {
        string good = Submit(_ => Greeting()), damaged = Submit(_ => Greeting()), newer = Submit(_ => Greeting());
        await _board.Drained;
        File.WriteAllText(_scratch[$"{damaged}/job.v1.json"], "{ \"id\": ");
        File.Move(_scratch[$"{newer}/job.v1.json"], _scratch[$"{newer}/job.v2.json"]);

        Assert.Equal([Get(good)], Start(_stopping.Token).List(Caller.Operator));
        Assert.All(
            [good, damaged, newer], id => Assert.Equal("hello", File.ReadAllText(_scratch[$"{id}/outputs/greeting"])));
    }

    private static WorkResult Greeting() => new([Product.Text("greeting", "hello")]);

    private static WorkResult WaitForCancellation(CancellationToken cancellation)
    {
        cancellation.WaitHandle.WaitOne(TimeSpan.FromMinutes(1));
        cancellation.ThrowIfCancellationRequested();
        return Greeting();
    }

    private JobBoard Start(CancellationToken stopping)
    {
        var store = new JobStore(_scratch.Path, NullLogger.Instance);
        var runner = new JobRunner(store, NullLogger.Instance, stopping);
        var board = new JobBoard(store, runner, _admission, new StateQuota(_scratch.Path, null), NullLogger.Instance);
        board.Recover((job, request) => new(new LiveJob(job), new Work("", (_, _) => Greeting()), request, null));
        runner.Open();
        return board;
    }

    private Job Get(string id) => _board.Get(id, Caller.Operator).Snapshot();

    private string Submit(Func<CancellationToken, WorkResult> run, IDisposable? inputs = null)
    {
        Job job = LiveJob.Describe(new Request(), "");
        job.CreatedMs = ++_submitted;
        var submission = new Submission(
            new LiveJob(job), new Work("", (_, token) => run(token)), new(new Request(), null, 0, 0), inputs);
        return _board.Submit(submission, Caller.Operator).Id;
    }
}
