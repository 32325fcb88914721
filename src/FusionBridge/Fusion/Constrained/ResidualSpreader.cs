using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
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
    private readonly BandFft _fft;
    private readonly Share[] _shares;

    // The ky that lie between each two of the target's planes.
    private readonly int[][] _intervals;
    private readonly float[] _loss, _counts;
    private readonly float _dataScale;
    private readonly int _reach, _radius, _steadyFrom;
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
        _dataScale = (float)dataScale;

        // The origin holds an image's mean, which says nothing.
        _counts = new float[_reach * _reach + 1];
        for (int square = 1; square < _counts.Length; square++)
        {
            _counts[square] = (float)shareOfShell(Math.Sqrt(square) / sums.Padding);
        }

        _steadyFrom = Array.FindLastIndex(_counts, count => count != _counts[^1]) + 1;
        _fft = new BandFft(period, grid.Extent, _reach, workers);
        _shares = [.. Enumerable.Range(-_reach, 2 * _reach + 1).Select(k => Share.Of(k * _ratio))];
        _loss =
            [.. Enumerable.Range(-grid.Extent / 2, grid.Extent).Select(x => (float)PlainMap.SpreadingLoss(x, period))];
        _intervals = [.. Enumerable.Range(-_reach, 2 * _reach + 1)
            .GroupBy(ky => _shares[ky + _reach].Lower, (_, sheets) => sheets.ToArray())];
    }

    /// <summary>
    /// The most memory for the density's padded transform. By design: a box of 512 takes three bands.
    /// </summary>
    public long MostBandBytes { get; init; } = 800_000_000;

    /// <summary>Adds to the target's voxels all but the Friedel mates of its plane Kx = 0.</summary>
    public void AddTo(FourierSums target, Volume density)
    {
        foreach (int[][] intervals in Bands())
        {
            using BandFft.Band band = _fft.Load(intervals[0][0], intervals[^1][^1], Weakened);

            // An interval adds to the planes on both of its sides, so neighbours take turns.
            for (int turn = 0; turn < 2; turn++)
            {
                band.ReadSheets((intervals.Length + 1 - turn) / 2, (task, sheetAt) =>
                    Array.ForEach(intervals[2 * task + turn], ky => SpreadSheet(ky, sheetAt(ky), target)));
            }
        }

        // The sums were themselves spread trilinearly, which weakens density away from the centre.
        void Weakened(int z, PlaneFft plane)
        {
            for (int y = 0; y < density.Size; y++)
            {
                TensorPrimitives.Multiply(density.Row(y, z), _loss, plane.ImageRow(y));
                TensorPrimitives.Multiply(plane.ImageRow(y), _loss[y] * _loss[z], plane.ImageRow(y));
            }
        }
    }

    /// <summary>Runs of intervals that each take about an equal share of the memory.</summary>
    private IEnumerable<int[][]> Bands()
    {
        long total = _intervals.Sum(interval => interval.Sum(_fft.BytesOf));
        long count = total / MostBandBytes + 1, done = 0;
        return _intervals.GroupBy(
            interval => ((done += interval.Sum(_fft.BytesOf)) - 1) * count / total, (_, band) => band.ToArray());
    }

    /// <summary>
    /// Gathers the rows on their way along kz, so that the costlier spreading along kx sees few of them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadSheet(int ky, ComplexPlane sheet, FourierSums target)
    {
        int blocks = ComplexLanes.BlocksFor(_reach + 1);
        Span<VoxelLanes> lower = stackalloc VoxelLanes[blocks], upper = stackalloc VoxelLanes[blocks];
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

            // Past the row's end the sums read as zeros, whatever the sheet holds.
            ReadOnlySpan<Vector3> row = _sums.Row(ky, kz, _reach);
            ReadOnlySpan<ComplexLanes> model = sheet.Row(VolumeFft.Wrapped(kz, sheet.Rows));
            for (int block = 0, across = ky * ky + kz * kz; block < ComplexLanes.BlocksFor(row.Length); block++)
            {
                var voxels = VoxelLanes.Of(row, block);
                Vector<float> counts = CountsOf(across, block * ComplexLanes.Count), weight = voxels.Weight * counts;
                var residual = new VoxelLanes(voxels.Data * (counts * _dataScale) - model[block] * weight, weight);
                lower[block] = lower[block].Plus(residual, 1 - z.Upper);
                upper[block] = upper[block].Plus(residual, z.Upper);
            }
        }

        SpreadRow(lower, ky, current, target);
        SpreadRow(upper, ky, current + 1, target);
    }

    /// <summary>How much each voxel of a block counts. Beyond the core that is the same for all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> CountsOf(int across, int firstKx) =>
        across + firstKx * firstKx >= _steadyFrom ? new(_counts[^1]) : LaneMath.BySquare(_counts, across, firstKx);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadRow(ReadOnlySpan<VoxelLanes> row, int ky, int newKz, FourierSums target)
    {
        Share y = _shares[ky + _reach];
        Span<Vector3> near = target.Row(y.Lower, newKz), far = target.Row(y.Lower + 1, newKz);
        Span<Vector4> spread = stackalloc Vector4[_radius + 3];
        ReadOnlySpan<Share> shares =
            _shares.AsSpan(_reach, Math.Min(_reach, (int)(Math.Max(near.Length, far.Length) / _ratio)) + 1);
        for (int kx = 0; kx < shares.Length; kx++)
        {
            Share x = shares[kx];
            Vector4 voxel = row[kx / ComplexLanes.Count].At(kx % ComplexLanes.Count), right = voxel * x.Upper;
            spread[x.Lower] += voxel - right;
            spread[x.Lower + 1] += right;
        }

        // The plane Kx = 0 gets its other half back with the Friedel mates.
        spread[0] -= 0.5f * row[0].At(0);
        for (int kx = 0; kx < near.Length; kx++)
        {
            near[kx] += (spread[kx] * (1 - y.Upper)).AsVector3();
        }

        for (int kx = 0; kx < far.Length; kx++)
        {
            far[kx] += (spread[kx] * y.Upper).AsVector3();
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
