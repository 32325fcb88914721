using FusionBridge.Numerics;

namespace FusionBridge.Tests.Numerics;

public sealed class WorkersTests
{
    [Theory]
    [InlineData(1, 5)]
    [InlineData(2, 0)]
    [InlineData(2, 101)]
    [InlineData(7, 3)]
    [InlineData(7, 1000)]
    public void Every_index_runs_once(int threads, int count)
    {
        var workers = new Workers(threads);
        int[] shared = new int[count], inRuns = new int[count];

        workers.For(count, i => Interlocked.Increment(ref shared[i]));
        workers.For(count, new PerThread<object>(workers, () => new()), (i, _) => Interlocked.Increment(ref inRuns[i]));

        Assert.Equal(Enumerable.Repeat(1, count), shared);
        Assert.Equal(Enumerable.Repeat(1, count), inRuns);
        Assert.Equal(Enumerable.Range(1, count), workers.Map(count, i => i + Interlocked.Exchange(ref shared[i], 0)));
    }

    [Fact]
    public void A_failure_comes_back_as_it_was_thrown()
    {
        var failure = new InvalidDataException();
        Assert.Same(failure, Record.Exception(() => new Workers(2).Together(() => { }, () => throw failure)));
    }
}
