using FusionBridge.Numerics;
using Microsoft.ML.OnnxRuntime;

namespace FusionBridge.Fusion.Learned;

/// <summary>Runs the network that training/ exports, in overlapping tiles so that its memory is bounded.</summary>
internal sealed class PriorNetwork : IDisposable
{
    /// <summary>Rises when the inputs or outputs change their meaning. training/export.py writes it.</summary>
    public const int FormatVersion = 1;

    /// <summary>The most that a tile of the default size takes, with ONNX Runtime itself.</summary>
    public const long MemoryBytes = 700_000_000;

    private const int Outputs = 2;

    /// <summary>The network halves its input twice.</summary>
    private const int Stride = 4;

    /// <summary>The rim of a tile that is thrown away. Voxels further off than this have next to no say.</summary>
    private const int Overlap = 12;

    private readonly InferenceSession _session;
    private readonly Workers _workers;

    /// <param name="model">An ONNX file's bytes; null for the weights that ship with the library.</param>
    public PriorNetwork(Workers workers, byte[]? model = null)
    {
        Start();
        using var options = new SessionOptions
        {
            IntraOpNumThreads = workers.Threads,
            EnableMemoryPattern = false,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };

        // Threads spin between the network's steps, but not on into the Fourier steps, which need their cores.
        options.AddSessionConfigEntry("session.force_spinning_stop", "1");
        _session = new InferenceSession(model ?? ShippedModel(), options);
        _workers = workers;
        if (_session.ModelMetadata.Version is not FormatVersion and var version)
        {
            _session.Dispose();
            throw new InvalidDataException($"The network is of format {version}, but {FormatVersion} is needed.");
        }
    }

    /// <summary>False where ONNX Runtime has no build, as on Intel Macs, or cannot be loaded.</summary>
    public static bool CanRun
    {
        get
        {
            try
            {
                Start();
                return true;
            }
            catch (Exception failure) when (failure is TypeInitializationException or DllNotFoundException)
            {
                return false;
            }
        }
    }

    /// <summary>The longest side of a tile, in voxels: a multiple of 4, and more than twice the overlap.</summary>
    public int TileSize { get; init; } = 104;

    /// <summary>The proposed change and the log variance that will remain, within a region; zeros elsewhere.</summary>
    /// <param name="upAxis">The axis that the network is to see as z: 0 for x, 1 for y or 2 for z.</param>
    public (Volume Proposal, Volume LogVariance) Run(Volume[] inputs, Region region, int upAxis)
    {
        int size = inputs[0].Size;
        Volume[] outputs = [new(size, _workers), new(size, _workers)];

        // Axes are taken in a cycle, which turns the map and does not mirror it.
        int[] axes = [upAxis, (upAxis + 2) % 3, (upAxis + 1) % 3];
        Side[][] sides = [.. axes.Select(axis => Split(region.Starts[axis], region.Ends[axis], axis, size))];
        foreach ((Side z, Side y, Side x) in from z in sides[0] from y in sides[1] from x in sides[2] select (z, y, x))
        {
            RunTile(inputs, outputs, z, y, x);
        }

        return (outputs[0], outputs[1]);
    }

    public void Dispose() => _session.Dispose();

    /// <summary>This version has telemetry on Windows only, where it can be turned off.</summary>
    private static void Start() => OrtEnv.Instance().DisableTelemetryEvents();

    private static byte[] ShippedModel()
    {
        using Stream stream = typeof(PriorNetwork).Assembly.GetManifestResourceStream("prior.onnx")!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Tiles start a multiple of the stride apart, so that all of them pool the same voxels.</summary>
    private Side[] Split(int start, int end, int axis, int size)
    {
        int inner = end - start - 2 * Overlap, step = (int)Math.Pow(size, axis);
        int count = Math.Max(1, (int)Math.Ceiling((double)inner / (TileSize - 2 * Overlap)));
        int pitch = (int)Math.Ceiling((double)inner / count / Stride) * Stride;
        return [.. Enumerable.Range(0, count).Select(i =>
        {
            int first = start + i * pitch, present = Math.Min(pitch + 2 * Overlap, end - first);
            return new Side(first, present, i == 0 ? 0 : Overlap, i == count - 1 ? present : present - Overlap, step);
        })];
    }

    private void RunTile(Volume[] inputs, Volume[] outputs, Side z, Side y, Side x)
    {
        int voxels = z.Length * y.Length * x.Length;
        float[] given = HugePages.Zeros(inputs.Length * voxels, _workers);
        float[] found = HugePages.Zeros(Outputs * voxels, _workers);
        for (int i = 0; i < inputs.Length; i++)
        {
            (float[] map, int offset) = (inputs[i].Data, i * voxels);
            Visit(z.Whole, y.Whole, x.Whole, (inTile, inMap) => given[offset + inTile] = map[inMap]);
        }

        Evaluate(given, found, [z.Length, y.Length, x.Length]);
        for (int i = 0; i < Outputs; i++)
        {
            (float[] map, int offset) = (outputs[i].Data, i * voxels);
            Visit(z, y, x, (inTile, inMap) => map[inMap] = found[offset + inTile]);
        }
    }

    private void Evaluate(float[] given, float[] found, long[] shape)
    {
        long channels = given.Length / (found.Length / Outputs);
        using var input = OrtValue.CreateTensorValueFromMemory(given, [1, channels, .. shape]);
        using var output = OrtValue.CreateTensorValueFromMemory(found, [1, Outputs, .. shape]);
        using var options = new RunOptions();
        using CancellationTokenRegistration stop = _workers.Cancellation.Register(() => options.Terminate = true);
        try
        {
            _session.Run(options, _session.InputNames, [input], _session.OutputNames, [output]);
        }
        catch (OnnxRuntimeException) when (_workers.Cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException(_workers.Cancellation);
        }
    }

    private void Visit(Side z, Side y, Side x, Action<int, int> copy) => _workers.For(z.KeptTo - z.KeptFrom, plane =>
    {
        for (int j = y.KeptFrom, k = z.KeptFrom + plane; j < y.KeptTo; j++)
        {
            for (int i = x.KeptFrom; i < x.KeptTo; i++)
            {
                copy((k * y.Length + j) * x.Length + i, z.InMap(k) + y.InMap(j) + x.InMap(i));
            }
        }
    });

    /// <summary>A tile along one axis. What is kept of it counts from its start.</summary>
    /// <param name="Present">How many voxels the map gives it. Zeros fill it up to a multiple of the stride.</param>
    /// <param name="Step">Between neighbours in the map's data.</param>
    private readonly record struct Side(int Start, int Present, int KeptFrom, int KeptTo, int Step)
    {
        public int Length => (Present + Stride - 1) / Stride * Stride;

        public Side Whole => this with { KeptFrom = 0, KeptTo = Present };

        public int InMap(int index) => (Start + index) * Step;
    }
}
