using System.ComponentModel;
using System.Runtime.ExceptionServices;

namespace FusionBridge.Numerics;

/// <summary>How many threads a computation may use, and the token that stops it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Workers
{
    private const int IntsPerCacheLine = 16;

    /// <param name="threads">Null for every core.</param>
    public Workers(int? threads = null, CancellationToken cancellation = default)
    {
        Threads = threads ?? Environment.ProcessorCount;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Threads, nameof(threads));
        Cancellation = cancellation;
    }

    public static Workers AllCores { get; } = new();

    public int Threads { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>Runs the body for each index below <paramref name="count"/>, in no fixed order.</summary>
    public void For(int count, Action<int> body) => For(count, () => 0, (index, _) => body(index));

    /// <summary>
    /// Runs the body for each index, with scratch space that each thread makes once. The first exception is rethrown
    /// as it is. For results that repeat bit for bit, store sums per index and add them up afterwards.
    /// </summary>
    public void For<TScratch>(int count, Func<TScratch> makeScratch, Action<int, TScratch> body) =>
        Run(count, runs: 1, _ => makeScratch(), body);

    /// <summary>
    /// For a loop that comes again and again. Scratch space lasts from one call to the next, and each thread starts on
    /// a run of indices of its own, whose data it finds in its cache from the last time. Then it helps the others.
    /// </summary>
    internal void For<TScratch>(int count, PerThread<TScratch> scratch, Action<int, TScratch> body)
        where TScratch : class => Run(count, runs: Threads, scratch.Of, body);

    /// <summary>The same with the indices handed out in their order, for tasks that are sorted by their size.</summary>
    internal void InTurn<TScratch>(int count, PerThread<TScratch> scratch, Action<int, TScratch> body)
        where TScratch : class => Run(count, runs: 1, scratch.Of, body);

    /// <summary>
    /// Each thread starts on a run of indices of its own. That suits fresh memory: threads that meet on a huge page
    /// each have the system clear one.
    /// </summary>
    internal void InRuns(int count, Action<int> body) => Run(count, runs: Threads, _ => 0, (index, _) => body(index));

    /// <summary>The function's value at each index.</summary>
    internal T[] Map<T>(int count, Func<int, T> function)
    {
        var values = new T[count];
        InRuns(count, index => values[index] = function(index));
        return values;
    }

    /// <summary>Runs independent tasks side by side, so that one's serial stretches leave no core idle.</summary>
    internal void Together(params Action[] tasks) => For(tasks.Length, i => tasks[i]());

    private void Run<TScratch>(int count, int runs, Func<int, TScratch> scratchOf, Action<int, TScratch> body)
    {
        int[] taken = new int[runs * IntsPerCacheLine];
        ExceptionDispatchInfo? failure = null;
        int threads = Math.Min(Threads, count);
        if (threads == 1)
        {
            Drain(0);
        }
        else if (threads > 1)
        {
            Parallel.For(0, threads, Drain);
        }

        failure?.Throw();

        void Drain(int thread)
        {
            try
            {
                TScratch scratch = scratchOf(thread);
                for (int turn = 0; turn < runs; turn++)
                {
                    int run = (thread + turn) % runs, index;
                    while (Volatile.Read(ref failure) is null && (index = Take(run)) < Start(run + 1))
                    {
                        Cancellation.ThrowIfCancellationRequested();
                        body(index, scratch);
                    }
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }

        int Start(int run) => (int)((long)count * run / runs);

        int Take(int run) => Start(run) + Interlocked.Increment(ref taken[run * IntsPerCacheLine]) - 1;
    }
}
