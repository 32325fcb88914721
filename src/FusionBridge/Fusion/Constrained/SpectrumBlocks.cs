using System.Runtime.CompilerServices;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// A value for each SIMD block of a half spectrum that reaches inside Nyquist; the corners are not stored.
/// </summary>
internal sealed class SpectrumBlocks<T> : IDisposable
    where T : unmanaged
{
    private readonly NativeBuffer<T> _blocks;
    private readonly int[] _rowStarts;
    private readonly int _size;

    public SpectrumBlocks(int size)
    {
        _size = size;
        _rowStarts = new int[size * size + 1];
        for (int row = 0; row < size * size; row++)
        {
            int ky = VolumeFft.Signed(row / size, size), kz = VolumeFft.Signed(row % size, size);
            int rest = size / 2 * (size / 2) - ky * ky - kz * kz;
            _rowStarts[row + 1] = _rowStarts[row] + (rest < 0 ? 0 : ComplexLanes.BlocksFor((int)Math.Sqrt(rest) + 1));
        }

        _blocks = new(_rowStarts[^1]);
    }

    /// <summary>The first blocks of a sheet's row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Row(int ky, int row)
    {
        int index = VolumeFft.Wrapped(ky, _size) * _size + row;
        return _blocks.Slice(_rowStarts[index], _rowStarts[index + 1] - _rowStarts[index]);
    }

    public void Dispose() => _blocks.Dispose();
}
