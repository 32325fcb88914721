using FusionBridge.Contract.V1;

namespace FusionBridge.Contract;

/// <summary>A request that has been understood, and can be sized up and run.</summary>
/// <param name="Subject">The path of the main input; empty for arrays.</param>
/// <param name="Estimate">Reads as much as it takes to size the work. Null for a task that is quick and small.</param>
internal sealed record Work(
    string Subject,
    Func<IProgress<RunEvent>, CancellationToken, WorkResult> Run,
    Func<CancellationToken, Cost>? Estimate = null);

/// <param name="BoxSize">The edge of the maps, in voxels.</param>
internal readonly record struct Cost(long MemoryBytes, int BoxSize, int Particles = 0);

/// <summary>What a task made. A curve that does not fit gives both products and a failure.</summary>
internal sealed record WorkResult(IReadOnlyList<Product> Products, Failure? Failure = null);
