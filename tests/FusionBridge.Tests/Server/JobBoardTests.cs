using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Server;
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

    public JobBoardTests() => _board = Start();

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

        Assert.Equal(Failure.Types.Kind.Internal, _board[faulty].Snapshot().Failure.Kind);
        Assert.Equal(State.Done, _board[next].Snapshot().State);
        Assert.False(inputs.CanRead);
        Assert.Equal((0, 0), _admission.Load);
    }

    [Fact]
    public async Task A_job_that_is_cancelled_in_the_queue_never_starts()
    {
        string running = Submit(WaitForCancellation), queued = Submit(_ => Greeting());

        Job job = await _board.CancelAsync(queued);

        Assert.Equal((State.Cancelled, 0), (job.State, job.StartedMs));
        Assert.Equal(State.Cancelled, (await _board.CancelAsync(running)).State);
    }

    [Fact]
    public async Task A_stop_cuts_off_running_and_waiting_jobs()
    {
        Submit(WaitForCancellation);
        Submit(_ => Greeting());

        await _stopping.CancelAsync();
        await _board.Drained;

        Assert.Equal([State.CutOff, State.CutOff], _board.List().Select(job => job.State));
    }

    [Fact]
    public async Task Outputs_that_cannot_all_be_stored_fail_the_job_and_leave_none()
    {
        var full = new Product(new() { Name = "second" }, _ => throw new IOException("No space left"), () => default);
        string id = Submit(_ => new WorkResult([.. Greeting().Products, full]));
        await _board.Drained;

        Assert.Contains("No space left", _board[id].Snapshot().Failure.Message);
        Assert.Equal(["job.v1.json"], Directory.GetFileSystemEntries(_scratch[id]).Select(Path.GetFileName));
    }

    [Fact]
    public async Task A_restart_keeps_what_it_can_read_and_leaves_alone_what_it_cannot()
    {
        string good = Submit(_ => Greeting()), damaged = Submit(_ => Greeting()), newer = Submit(_ => Greeting());
        await _board.Drained;
        File.WriteAllText(_scratch[$"{damaged}/job.v1.json"], "{ \"id\": ");
        File.Move(_scratch[$"{newer}/job.v1.json"], _scratch[$"{newer}/job.v2.json"]);

        Assert.Equal([_board[good].Snapshot()], Start().List());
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

    private JobBoard Start() =>
        new(new JobStore(_scratch.Path, NullLogger.Instance), _admission, NullLogger.Instance, _stopping.Token);

    private string Submit(Func<CancellationToken, WorkResult> run, IDisposable? inputs = null) =>
        _board.Submit(
            new LiveJob(LiveJob.Describe(new Request(), "")), new Work("", (_, token) => run(token)), inputs).Id;
}
