using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// The likeliest continuation of a plain map's noise beyond its sphere, over the whole padded period. The cut smears
/// the large noise of barely sampled voxels over their well sampled neighbours. The continuation puts it back: it is
/// the one that makes Σ |F|² / variance least, found by conjugate gradients.
/// </summary>
internal sealed class MapExtension(MapGrid grid, Workers workers) : IDisposable
{
    /// <summary>The first few undo the smearing. Many more would magnify what is not noise in the map.</summary>
    private const int Iterations = 8;

    /// <summary>Resampling has disturbed the map this close to its sphere.</summary>
    private const double RimVoxels = 1;

    /// <summary>
    /// A thin slab of measured voxels does not pin the continuation down, which then takes the particle's depth for
    /// noise. So it fades in between these shares of Fourier space that are measured.
    /// </summary>
    private const double LeastCoverage = 0.25, FullCoverage = 0.5;

    private readonly FourierSums _transform = new(grid);

    /// <param name="noise">A plain map on the grid, less its signal.</param>
    /// <param name="sampling">Holds the map's weights.</param>
    public void Fit(Volume noise, FourierSums sampling)
    {
        double trust = Math.Min((Coverage(sampling) - LeastCoverage) / (FullCoverage - LeastCoverage), 1);
        if (trust <= 0)
        {
            _transform.Clear(workers);
            return;
        }

        int period = sampling.PaddedSize;
        double radius = grid.Size / 2;
        var fft = new VolumeFft(period, period, workers);
        ComplexPlane[] precisions = Precisions(sampling);
        Volume step = noise.Reboxed(period), residual = new(period), image = new(period), extension = new(period);
        float[] zeros = RadialProfile.Table(step, _ => 0);
        float[] free = RadialProfile.Table(step, r => r > radius - RimVoxels ? 1 : 0);
        float[] gain = RadialProfile.Table(step, r => r <= radius ? -trust * PlainMap.SpreadingLoss(r, period) : 0);
        RadialProfile.MultiplyAdd(step, gain, zeros, workers);
        Weigh(step, residual);
        step = residual.Clone();
        float square = TensorPrimitives.SumOfSquares<float>(residual.Data);
        for (int i = 0; i < Iterations && square > 0; i++)
        {
            Weigh(step, image);
            float length = square / TensorPrimitives.Dot<float>(step.Data, image.Data), before = square;
            TensorPrimitives.MultiplyAdd<float>(step.Data, length, extension.Data, extension.Data);
            TensorPrimitives.MultiplyAdd<float>(image.Data, -length, residual.Data, residual.Data);
            square = TensorPrimitives.SumOfSquares<float>(residual.Data);
            TensorPrimitives.MultiplyAdd<float>(step.Data, square / before, residual.Data, step.Data);
        }

        fft.Load(extension);
        fft.ReadSheets(Store);
        _transform.Row(0, 0)[0] = Vector3.Zero;

        void Weigh(Volume from, Volume to)
        {
            fft.Load(from);
            fft.EditSheets((ky, sheet) => Multiply(sheet, precisions[VolumeFft.Wrapped(ky, period)]));
            fft.Unload(to, (float)Math.Pow(period, -3));
            RadialProfile.MultiplyAdd(to, free, zeros, workers);
        }
    }

    /// <summary>Adds W times the continuation's transform to D, in sums of the same width and in their core.</summary>
    public void AddTo(FourierSums sums)
    {
        for (FourierSums? part = sums; part is not null; part = part.Core)
        {
            float ratio = (float)_transform.Padding / part.Padding;
            int reach = Math.Min(part.Radius, (int)(_transform.Radius / ratio));
            workers.For(2 * reach + 1, y => AddPlane(part, y - reach, reach, ratio));
        }
    }

    public void Dispose() => _transform.Dispose();

    private static double Coverage(FourierSums sampling)
    {
        double measured = 0, all = 0;
        for (int ky = -sampling.Radius; ky <= sampling.Radius; ky++)
        {
            for (int kz = -sampling.Radius; kz <= sampling.Radius; kz++)
            {
                foreach (Vector3 voxel in sampling.Row(ky, kz))
                {
                    (measured, all) = (measured + (voxel.Z > 0 ? 1 : 0), all + 1);
                }
            }
        }

        return measured / all;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(ComplexPlane sheet, ComplexPlane realFactors)
    {
        Span<ComplexLanes> values = sheet.Blocks, factors = realFactors.Blocks;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] *= factors[i].Re;
        }
    }

    /// <summary>
    /// One over each voxel's variance, relative to its shell's mean weight. Where nothing was measured a plain map is
    /// surely zero, but counts only as much as an average voxel, lest small faults of the map be magnified.
    /// </summary>
    private ComplexPlane[] Precisions(FourierSums sampling)
    {
        int period = sampling.PaddedSize;
        float[] floors = PlainMap.WeightFloors(sampling, workers);
        ComplexPlane[] sheets = ComplexPlane.Stack(period, period, period / 2 + 1, workers);
        workers.For(period, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (y) =>
        {
            for (int z = 0, ky = VolumeFft.Signed(y, period); z < period; z++)
            {
                int kz = VolumeFft.Signed(z, period);
                ReadOnlySpan<Vector3> row = sampling.Row(ky, kz);
                for (int kx = 0; kx <= period / 2; kx++)
                {
                    const float Least = (float)PlainMap.LeastWeight;
                    float weight = kx < row.Length ? row[kx].Z / floors[kx * kx + ky * ky + kz * kz] : 0;
                    float precision = weight >= 1 ? Least * weight : Math.Min(Least / weight, 1);
                    ComplexPlane.Set(sheets[y].Row(z), kx, precision, 0);
                }
            }
        });
        return sheets;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(int ky, ComplexPlane sheet)
    {
        for (int z = 0; z < sheet.Rows; z++)
        {
            int kz = VolumeFft.Signed(z, sheet.Rows);
            Span<Vector3> row = _transform.Row(ky, kz);
            for (int kx = 0; kx < row.Length; kx++)
            {
                Complex value = sheet[z, kx] / (grid.Size * grid.Size);
                row[kx] = new((float)value.Real, (float)value.Imaginary, 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPlane(FourierSums sums, int ky, int reach, float ratio)
    {
        VoxelLocator source = _transform.Locator;
        for (int kz = -reach; kz <= reach; kz++)
        {
            Span<Vector3> row = sums.Row(ky, kz);
            int rest = reach * reach - ky * ky - kz * kz, length = rest < 0 ? 0 : (int)Math.Sqrt(rest) + 1;
            for (int first = 0; first < length; first += Vector<float>.Count)
            {
                Vector<float> kx = Vector<float>.Indices + new Vector<float>(first);
                var cells = new Cells(kx * ratio, new(ky * ratio), new(kz * ratio), source.Side);
                for (int lane = 0; lane < Math.Min(Vector<float>.Count, length - first); lane++)
                {
                    row[first + lane] += source.Interpolate(cells, lane) * row[first + lane].Z;
                }
            }
        }
    }
}
