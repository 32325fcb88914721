using System.Numerics;
using System.Numerics.Tensors;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;
using MathNet.Numerics.LinearAlgebra;
using Shells = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// How a density would scatter X-rays in solution, held against the curve on each shell of the solver's grid, and how
/// large a misfit the curve's errors and this model's allow.
/// </summary>
internal sealed class CurveModel
{
    /// <summary>The solver's own voxels are too few for the mean over a sphere.</summary>
    private const int Oversampling = 2;

    private readonly SolverGrid _grid;
    private readonly VolumeFft _fft;
    private readonly SolverSettings _settings;
    private readonly Workers _workers;
    private readonly int[] _shellOfSquare;
    private readonly Shells _logExpected;

    public CurveModel(SolverGrid grid, PairDistribution curve, SolverSettings settings, Workers workers)
    {
        (_grid, _settings, _workers) = (grid, settings, workers);
        (double errorFloor, double errorGrowth, double growthQ) = settings.CurveModelError;
        double typicalB = settings.TypicalBFactor;
        int count = (int)Math.Min(Math.Min(settings.MaxQ, curve.LastQ) / grid.Q(1), grid.Size / 2 - 1);
        int positiveHalves = Enumerable.Range(1, 2 * count + 1)
            .TakeWhile(half => curve.IntensityAt(grid.Q(half / 2.0)) > 0).Count();
        Count = Math.Max((positiveHalves - 1) / 2, 1);
        _fft = new VolumeFft(Oversampling * grid.Size, grid.Extent, workers, maxKx: Reach);
        _shellOfSquare =
            [.. Enumerable.Range(0, Reach * Reach).Select(square => (int)(Math.Sqrt(square) / Oversampling + 0.5) - 1)];

        double[] q = [.. Enumerable.Range(0, Reach * Reach).Select(square => grid.Q(Math.Sqrt(square) / Oversampling))];
        double[] intensity = Array.ConvertAll(q, at => Math.Max(curve.IntensityAt(at), 1e-9 * curve.IntensityAt(0)));
        Shells voxels = SumAll(_ => 1), power = SumAll(square => intensity[square]);
        Shells meanQ = SumAll(square => q[square]) / voxels;
        Shells perB = meanQ.Map(at => -Math.Pow(at / Math.Tau, 2) / 2);
        _logExpected = power.PointwiseLog() + typicalB * perB;

        // Wide terms that all shells share leave the scale and the B-factor free.
        Matrix<double> covariance = typicalB * typicalB * perB.OuterProduct(perB) + 1e4;
        for (int s = 0; s < Count; s++)
        {
            double measured = curve.ErrorAt(meanQ[s]) * voxels[s] / power[s];
            double grown = errorGrowth * Math.Pow(meanQ[s] / growthQ, 2);
            covariance[s, s] += measured * measured + errorFloor * errorFloor + grown * grown;
        }

        Precision = covariance.Inverse();
    }

    /// <summary>The number of shells that are compared. Shell s holds the radii that round to s + 1.</summary>
    public int Count { get; }

    /// <summary>The inverse covariance of <see cref="Misfit"/>.</summary>
    public Matrix<double> Precision { get; }

    private int Reach => Oversampling * Count + Oversampling / 2;

    public double ChiSquare(Shells misfit) => misfit * (Precision * misfit);

    /// <summary>The log of each shell's scattering over the curve's, relative to the first shell.</summary>
    public Shells Misfit(Volume density)
    {
        LoadAsXRaysSeeIt(density);
        var sheets = new Shells[2 * Reach + 1];
        _fft.ReadSheets(
            (ky, sheet) =>
                sheets[ky + Reach] = SumSheet(ky, (kx, kz, _) => Power(sheet[VolumeFft.Wrapped(kz, sheet.Rows), kx])),
            Reach);
        Shells misfit = (sheets.Aggregate((a, b) => a + b) + 1e-300).PointwiseLog() - _logExpected;
        return misfit - misfit[0];

        static double Power(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;
    }

    private void LoadAsXRaysSeeIt(Volume density)
    {
        // Blurring leaves half of the inner density at the surface, and a sixth one water molecule further out.
        (Volume blurred, float level) =
            BlurredDensity.Of(density, _settings.BlurAngstrom / _grid.PixelSizeAngstrom, PointGroup.C1, _workers);
        float inner = 1.35f * level, hydration = _settings.Hydration, lostContrast = _settings.LostContrast;
        _fft.Load((z, plane) =>
        {
            Span<float> ramp = stackalloc float[density.Size];
            for (int y = 0; y < density.Size; y++)
            {
                Span<float> row = plane.ImageRow(y);
                Ramp(blurred.Row(y, z), 0.04f * inner, 0.3f * inner, ramp);
                TensorPrimitives.MultiplyAdd(ramp, hydration * inner, density.Row(y, z), row);
                Ramp(blurred.Row(y, z), 0.25f * inner, 0.75f * inner, ramp);
                TensorPrimitives.MultiplyAdd(ramp, -(hydration + lostContrast) * inner, row, row);
            }
        });

        static void Ramp(ReadOnlySpan<float> values, float from, float to, Span<float> ramp)
        {
            TensorPrimitives.Subtract(values, from, ramp);
            TensorPrimitives.Divide(ramp, to - from, ramp);
            TensorPrimitives.Clamp(ramp, 0, 1, ramp);
        }
    }

    private Shells SumAll(Func<int, double> ofSquare) =>
        Enumerable.Range(-Reach, 2 * Reach + 1).Select(ky => SumSheet(ky, (_, _, square) => ofSquare(square)))
            .Aggregate((a, b) => a + b);

    /// <summary>
    /// Sums a function of (kx, kz, |K|²) by shell. A voxel off the plane kx = 0 stands for its mate too.
    /// </summary>
    private Shells SumSheet(int ky, Func<int, int, int, double> term)
    {
        double[] sums = new double[Count];
        for (int kz = -Reach; kz <= Reach; kz++)
        {
            for (int kx = 0, square = ky * ky + kz * kz; square < _shellOfSquare.Length; square += 2 * kx++ + 1)
            {
                if (_shellOfSquare[square] is >= 0 and int shell)
                {
                    sums[shell] += (kx == 0 ? 1 : 2) * term(kx, kz, square);
                }
            }
        }

        return Shells.Build.Dense(sums);
    }
}
