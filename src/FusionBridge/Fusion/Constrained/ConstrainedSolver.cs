using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>Minimises the misfit to images and curve under the real-space priors, on one grid.</summary>
internal sealed class ConstrainedSolver : IDisposable
{
    /// <summary>A round renews the residual and the outline, and then iterates this often.</summary>
    private const int IterationsPerRound = 15;

    /// <summary>ρ over a typical weight. It sets the pace and not the solution.</summary>
    private const double Stiffness = 0.11;

    private readonly VolumeFft _fft;
    private readonly Measurement _measurement;
    private readonly Workers _workers;

    public ConstrainedSolver(
        FourierSums sums, ShellStatistics statistics, SolverGrid grid, Support support, Workers workers)
    {
        (Grid, _workers) = (grid, workers);
        Inside = support.On(grid, workers);
        _fft = new VolumeFft(grid.Size, grid.Extent, workers);
        _measurement = new Measurement(sums, statistics, grid, support.RadiusAngstrom, _fft, workers);
    }

    public SolverGrid Grid { get; }

    /// <summary>Positive in the support.</summary>
    public Volume Inside { get; }

    /// <summary>The Wiener-filtered map.</summary>
    public Volume Wiener()
    {
        var map = new Volume(Grid.Extent);
        _measurement.LineariseAt(map);
        _fft.WriteSheets((ky, sheet) =>
        {
            for (int row = 0, nyquist = Grid.Size / 2; row < Grid.Size; row++)
            {
                int kz = VolumeFft.Signed(row, Grid.Size);
                _measurement.Data.Row(ky, row).CopyTo(sheet.Row(row));
                for (int kx = 0, square = ky * ky + kz * kz; square <= nyquist * nyquist; square += 2 * kx++ + 1)
                {
                    float weight = _measurement.Weights.Row(ky, row)[kx / ComplexLanes.Count][kx % ComplexLanes.Count];
                    sheet[row, kx] /= weight + _measurement.PriorPrecision(square);
                }
            }
        });
        _fft.Unload(map, (float)Math.Pow(Grid.Size, -3));
        return map;
    }

    /// <summary>Improves a density in place.</summary>
    /// <returns>The <see cref="CurveStep.Credence"/> at the end; 0 without a curve.</returns>
    public double Improve(Volume density, PointGroup symmetry, Course course, Action? onRound = null)
    {
        double noise = _measurement.Noise;
        using var data = new DataStep(_measurement, (float)(Stiffness / (noise * noise)));
        var prior = new PriorStep(Grid, Inside, density, noise, Stiffness, course.PressureFactor, _workers);
        CurveStep? curveStep = course.Curve is null ? null : new(Grid, course.Curve, data, course.CurveEmphasis);

        _fft.Load(density);
        _fft.ReadSheets(data.Start);
        for (int round = 0; round < course.Rounds; round++)
        {
            _measurement.LineariseAt(density);
            prior.Reweigh(symmetry, _workers);
            curveStep?.Calibrate(density, _fft, settled: round >= course.FreshRounds);
            for (int iteration = 0; iteration < IterationsPerRound; iteration++)
            {
                Iterate(prior, data, curveStep);
            }

            onRound?.Invoke();
        }

        return curveStep?.Credence ?? 0;
    }

    public void Dispose() => _measurement.Dispose();

    private void Iterate(PriorStep prior, DataStep data, CurveStep? curve)
    {
        _fft.Load(prior.Emit);
        if (curve is not null)
        {
            _fft.ReadSheets(curve.Observe, curve.MaxKy);
            curve.Solve();
        }

        _fft.EditSheets((ky, sheet) => data.Apply(ky, sheet, curve?.Multipliers));
        _fft.Unload(prior.Project);
    }
}

/// <summary>What one call of <see cref="ConstrainedSolver.Improve"/> is to do.</summary>
/// <param name="Curve">On the solver's grid.</param>
/// <param name="CurveEmphasis">A factor on the curve's cost.</param>
/// <param name="FreshRounds">For how many rounds a misfit does not yet count against the curve.</param>
/// <param name="PressureFactor">More than 1 lets the particle swell where the images allow it.</param>
internal sealed record Course(
    int Rounds, CurveModel? Curve = null, double CurveEmphasis = 1, int FreshRounds = 0, double PressureFactor = 1);
