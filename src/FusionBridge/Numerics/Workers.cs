using System.Runtime.ExceptionServices;

namespace FusionBridge.Numerics;

/// <summary>How many threads a computation may use, and the token that stops it.</summary>
public sealed class Workers
{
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
        Run(count, _ => makeScratch(), body);

    /// <summary>Runs the body for each index, with scratch space that lasts from one call to the next.</summary>
    internal void For<TScratch>(int count, PerThread<TScratch> scratch, Action<int, TScratch> body)
        where TScratch : class => Run(count, scratch.Of, body);

    private void Run<TScratch>(int count, Func<int, TScratch> scratchOf, Action<int, TScratch> body)
    {
        int next = -1;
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
                int index;
                while (Volatile.Read(ref failure) is null && (index = Interlocked.Increment(ref next)) < count)
                {
                    Cancellation.ThrowIfCancellationRequested();
                    body(index, scratch);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }
    }
}
