using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using Google.Protobuf;

namespace FusionBridge.Python;

/// <summary>
/// One request of tasks.proto, run inside a Python process. The work has a thread of its own and Python polls it, so
/// Ctrl-C reaches Python at once and no .NET thread ever needs the interpreter's lock.
/// </summary>
public sealed class InProcessJob : IDisposable
{
    private readonly Dictionary<string, IBlob> _lent = [];
    private readonly CancellationTokenSource _cancellation = new();
    private readonly Request _request;
    private readonly LiveJob _live;
    private Task<IReadOnlyList<Product>> _products = Task.FromResult<IReadOnlyList<Product>>([]);
    private Task _changed = Task.CompletedTask;

    // As on the command line: threads are for the request to set, and MathNet would start its own on every core.
    static InProcessJob() => MathNet.Numerics.Control.UseSingleThread();

    /// <param name="request">A serialised Request.</param>
    public InProcessJob(byte[] request)
    {
        _request = Request.Parser.ParseFrom(request);
        _live = new LiveJob(LiveJob.Describe(_request, subject: ""));
    }

    /// <summary>Lends the memory of the array that the request calls uploaded, until this job is disposed of.</summary>
    public void Lend(string name, long address, long lengthBytes) => _lent[name] = new LentMemory(address, lengthBytes);

    public void Start() => _products = OwnThread.Run(Run);

    /// <summary>The serialised Job, as soon as it has changed since the last poll or the time is up.</summary>
    public byte[] Poll(int timeoutMilliseconds)
    {
        _changed.Wait(timeoutMilliseconds);
        (Job job, _changed) = _live.Watch();
        return job.ToByteArray();
    }

    /// <summary>An output's array or text, where it lies. The loan may outlive this job.</summary>
    public PinnedOutput Pin(string name) => new(Find(name).Pin());

    /// <summary>What an output's file has before its array, such as a map's MRC header.</summary>
    public byte[] Header(string name) => Find(name).Header();

    /// <summary>Cancels the work, and returns when it no longer touches the lent memory.</summary>
    public void Dispose()
    {
        _cancellation.Cancel();
        _products.Wait();
        _products = Task.FromResult<IReadOnlyList<Product>>([]);
    }

    private Product Find(string name) => _products.Result.Single(product => product.Info.Name == name);

    private IReadOnlyList<Product> Run()
    {
        WorkResult result;
        try
        {
            _live.Start();
            var scope = new FileScope(_request.WorkingDirectory.Length > 0 ? _request.WorkingDirectory : null);
            result =
                Planner.Plan(_request, scope, new ArrayReader(name => _lent[name])).Run(_live, _cancellation.Token);
        }
        catch (Exception exception)
        {
            result = new WorkResult([], Failures.Explain(exception));
        }

        _live.Publish(_live.Ended(result.Failure, result.Products.Select(product => product.Info)));
        return result.Products;
    }

    private sealed unsafe class LentMemory(long address, long lengthBytes) : IBlob
    {
        public long Length => lengthBytes;

        public void Read(long offset, Span<byte> destination)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(offset);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(offset, lengthBytes - destination.Length);
            new ReadOnlySpan<byte>((byte*)address + offset, destination.Length).CopyTo(destination);
        }
    }
}
