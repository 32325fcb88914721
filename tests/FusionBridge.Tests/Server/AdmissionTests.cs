using FusionBridge.Server;
using FusionBridge.Server.Jobs;

namespace FusionBridge.Tests.Server;

public sealed class AdmissionTests
{
    private readonly Admission _line = new(new ServerLimits { MemoryBytes = 100, RunningJobs = 3, QueuedJobs = 2 });

    [Fact]
    public void Jobs_run_together_while_their_memory_fits()
    {
        Admission.Ticket first = _line.Join(60), second = _line.Join(40), third = _line.Join(50);
        Assert.Equal([true, true, false], Started(first, second, third));

        second.Dispose();
        Assert.Equal([false], Started(third));

        first.Dispose();
        Assert.Equal([true], Started(third));
    }

    [Fact]
    public void A_small_job_does_not_overtake_a_large_one_until_that_leaves()
    {
        Admission.Ticket running = _line.Join(60), large = _line.Join(90), small = _line.Join(1);
        Assert.Equal([true, false, false], Started(running, large, small));

        large.Dispose();
        Assert.Equal([false, true], Started(large, small));
    }

    [Fact]
    public void A_full_queue_refuses_and_then_takes_again()
    {
        Admission.Ticket[] tickets = [.. Enumerable.Range(0, 5).Select(_ => _line.Join(1))];
        Assert.Equal((2, 3), _line.Load);
        Assert.Throws<LimitExceededException>(() => _line.Join(1));

        tickets[0].Dispose();
        _line.Join(1);
        Assert.Equal((2, 3), _line.Load);
    }

    [Fact]
    public void Without_a_queue_only_a_job_that_can_start_is_taken()
    {
        var line = new Admission(new ServerLimits { MemoryBytes = 100, QueuedJobs = 0 });
        Assert.Equal([true], Started(line.Join(60)));
        Assert.Throws<LimitExceededException>(() => line.Join(60));
    }

    [Fact]
    public void A_job_that_could_never_start_is_refused() =>
        Assert.Contains("Limit the resolution", Assert.Throws<LimitExceededException>(() => _line.Join(101)).Remedy);

    private static IEnumerable<bool> Started(params Admission.Ticket[] tickets) =>
        tickets.Select(ticket => ticket.Turn.IsCompleted);
}
