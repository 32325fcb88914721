using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// Compares a density with the sums on their own fine grid, and spreads what it leaves unexplained, D − W·Z, and the
/// weights W trilinearly over the solver's coarser Fourier grid.
/// </summary>
internal sealed class ResidualSpreader
{
    private readonly FourierSums _sums;
    private readonly VolumeFft _fft;
    private readonly Share[] _shares;
    private readonly float[] _loss, _counts;
    private readonly Vector4 _scale;
    private readonly int _reach, _radius;
    private readonly double _ratio;

    /// <param name="dataScale">From the sums' D / W to the transform of a density on the solver's grid.</param>
    /// <param name="shareOfShell">How much these sums count at a radius in the map's Fourier pixels.</param>
    public ResidualSpreader(
        FourierSums sums, SolverGrid grid, double dataScale, Func<double, double> shareOfShell, Workers workers)
    {
        int period = (int)Math.Round(sums.Padding * sums.Grid.WidthAngstrom / grid.PixelSizeAngstrom);
        _sums = sums;
        _ratio = (double)grid.Size / period;
        _radius = grid.Size / 2;
        _reach = Math.Min(sums.Radius, (period - 1) / 2);
        _scale = new Vector4((float)dataScale, (float)dataScale, 1, 0);

        // The origin holds an image's mean, which says nothing.
        _counts = new float[_reach * _reach + 1];
        for (int square = 1; square < _counts.Length; square++)
        {
            _counts[square] = (float)shareOfShell(Math.Sqrt(square) / sums.Padding);
        }

        _fft = new VolumeFft(period, grid.Extent, workers, maxKx: _reach);
        _shares = [.. Enumerable.Range(-_reach, 2 * _reach + 1).Select(k => Share.Of(k * _ratio))];
        _loss =
            [.. Enumerable.Range(-grid.Extent / 2, grid.Extent).Select(x => (float)PlainMap.SpreadingLoss(x, period))];
    }

    /// <summary>Adds to the target's voxels all but the Friedel mates of its plane Kx = 0.</summary>
    public void AddTo(FourierSums target, Volume density)
    {
        // The sums were themselves spread trilinearly, which weakens density away from the centre.
        _fft.Load((z, plane) =>
        {
            for (int y = 0; y < density.Size; y++)
            {
                TensorPrimitives.Multiply(density.Row(y, z), _loss, plane.ImageRow(y));
                TensorPrimitives.Multiply(plane.ImageRow(y), _loss[y] * _loss[z], plane.ImageRow(y));
            }
        });

        // The sheets between two of the target's planes add to both, so neighbouring intervals take turns.
        IGrouping<int, int>[] intervals =
            [.. Enumerable.Range(-_reach, 2 * _reach + 1).GroupBy(ky => _shares[ky + _reach].Lower)];
        for (int turn = 0; turn < 2; turn++)
        {
            _fft.ReadSheets((intervals.Length + 1 - turn) / 2, (task, sheetAt) =>
            {
                foreach (int ky in intervals[2 * task + turn])
                {
                    SpreadSheet(ky, sheetAt(ky), target);
                }
            });
        }
    }

    /// <summary>
    /// Gathers the rows on their way along kz, so that the costlier spreading along kx sees few of them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadSheet(int ky, ComplexPlane sheet, FourierSums target)
    {
        Span<Vector4> lower = stackalloc Vector4[_reach + 1], upper = stackalloc Vector4[_reach + 1];
        (float[] counts, Vector4 scale) = (_counts, _scale);
        int current = _shares[0].Lower;
        for (int kz = -_reach; kz <= _reach; kz++)
        {
            Share z = _shares[kz + _reach];
            if (z.Lower != current)
            {
                SpreadRow(lower, ky, current++, target);
                upper.CopyTo(lower);
                upper.Clear();
            }

            ReadOnlySpan<Vector4> row = _sums.Row(ky, kz);
            ReadOnlySpan<float> model =
                MemoryMarshal.Cast<ComplexLanes, float>(sheet.Row(VolumeFft.Wrapped(kz, sheet.Rows)));
            int square = ky * ky + kz * kz;
            for (int kx = 0; kx < row.Length && square < counts.Length; square += 2 * kx++ + 1)
            {
                Vector4 voxel = row[kx] * (scale * counts[square]);
                int at = ComplexPlane.RealIndex(kx);
                Vector4 residual = voxel - new Vector4(model[at], model[at + ComplexLanes.Count], 0, 0) * voxel.Z;
                Vector4 above = residual * z.Upper;
                lower[kx] += residual - above;
                upper[kx] += above;
            }
        }

        SpreadRow(lower, ky, current, target);
        SpreadRow(upper, ky, current + 1, target);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadRow(Span<Vector4> row, int ky, int newKz, FourierSums target)
    {
        Share y = _shares[ky + _reach];
        Span<Vector4> near = target.Row(y.Lower, newKz), far = target.Row(y.Lower + 1, newKz);
        Span<Vector4> spread = stackalloc Vector4[_radius + 3];

        // The plane Kx = 0 gets its other half back with the Friedel mates.
        row[0] *= 0.5f;
        int end = Math.Min(row.Length, (int)(Math.Max(near.Length, far.Length) / _ratio) + 1);
        for (int kx = 0; kx < end; kx++)
        {
            Share x = _shares[kx + _reach];
            Vector4 right = row[kx] * x.Upper;
            spread[x.Lower] += row[kx] - right;
            spread[x.Lower + 1] += right;
        }

        for (int kx = 0; kx < near.Length; kx++)
        {
            near[kx] += spread[kx] * (1 - y.Upper);
        }

        for (int kx = 0; kx < far.Length; kx++)
        {
            far[kx] += spread[kx] * y.Upper;
        }
    }

    /// <summary>The new voxel at or below a position, and the share that goes to the one above.</summary>
    private readonly record struct Share(int Lower, float Upper)
    {
        public static Share Of(double position)
        {
            int lower = (int)Math.Floor(position + 1e-9);
            return new(lower, (float)Math.Max(position - lower, 0));
        }
    }
}
