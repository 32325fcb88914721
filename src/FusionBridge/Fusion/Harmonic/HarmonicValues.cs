using System.Buffers;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>Every harmonic of a basis at one unit vector, in borrowed memory.</summary>
internal readonly ref struct HarmonicValues
{
    private readonly double[] _values;

    public HarmonicValues(HarmonicBasis basis, Vector3D direction) =>
        basis.Evaluate(direction, _values = ArrayPool<double>.Shared.Rent(basis.Count));

    public ReadOnlySpan<double> Span => _values;

    public void Dispose() => ArrayPool<double>.Shared.Return(_values);
}
