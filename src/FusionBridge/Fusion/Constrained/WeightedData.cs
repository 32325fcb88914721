using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Constrained;

/// <summary>A value Y and its precision W at each Fourier voxel of a solver's grid.</summary>
internal sealed class WeightedData(int size) : IDisposable
{
    /// <summary>W·Y.</summary>
    public SpectrumBlocks<ComplexLanes> Values { get; } = new(size);

    public SpectrumBlocks<Vector<float>> Weights { get; } = new(size);

    public void Dispose()
    {
        Values.Dispose();
        Weights.Dispose();
    }
}
