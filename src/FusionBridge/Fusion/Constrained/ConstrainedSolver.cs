using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;

namespace FusionBridge.Fusion.Constrained;

/// <summary>Minimises the misfit to images and curve under the real-space priors, on one grid.</summary>
internal sealed class ConstrainedSolver(Measurement measurement, Volume support, PointGroup symmetry, Workers workers)
{
    private const double Stiffness = 0.1, Sparsity = 0.6, Variation = 0.1;
    private const int ReweighEvery = 10;

    private readonly VolumeFft _fft = new(measurement.Grid.Size, measurement.Grid.Extent, workers);

    /// <summary>The Wiener-filtered map, blurred by a Gaussian of this width.</summary>
    public Volume Wiener(double blurAngstrom = 0)
    {
        SolverGrid grid = measurement.Grid;
        _fft.WriteSheets((ky, sheet) =>
        {
            for (int row = 0; row < grid.Size; row++)
            {
                int kz = VolumeFft.Signed(row, grid.Size);
                Span<float> weights = measurement.WeightRow(ky, row);
                for (int kx = 0, square = ky * ky + kz * kz; square < measurement.PriorPrecision.Length; square += 2 * kx++ + 1)
                {
                    double blur = Math.Exp(-square * Math.Pow(grid.Q(1) * blurAngstrom, 2) / 2);
                    sheet[row, kx] = measurement.Data(ky)[row, kx] * (weights[kx] > 0 ? blur / (weights[kx] + measurement.PriorPrecision[square]) : 0);
                }
            }
        });
        var map = new Volume(grid.Extent);
        _fft.Unload(map, (float)Math.Pow(grid.Size, -3));
        return map;
    }

    /// <summary>Iterates from a density, which it leaves as it is.</summary>
    public Volume Solve(Volume start, PairDistribution? curve, int iterations, Action? onIteration = null)
    {
        double rho = Stiffness * measurement.Level, noise = Math.Sqrt(measurement.Level);
        var data = new DataStep(measurement, rho, workers);
        var prior = new PriorStep(measurement.Grid, support, start.Clone(), Sparsity * noise / rho, Variation * noise / rho);
        CurveStep? curveStep = curve is null ? null : new CurveStep(measurement, data, curve);

        _fft.Load(prior.Density);
        _fft.ReadSheets(data.Start);
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            if (iteration % ReweighEvery == 0)
            {
                prior.Reweigh(symmetry, workers);
            }

            _fft.Load(prior.Emit);
            if (curveStep is not null)
            {
                _fft.ReadSheets(curveStep.Observe, curveStep.MaxKy);
                curveStep.Solve();
            }

            _fft.EditSheets((ky, sheet) => data.Apply(ky, sheet, curveStep?.Multipliers));
            _fft.Unload(prior.Project);
            onIteration?.Invoke();
        }

        return prior.Density;
    }
}
