using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;

namespace FusionBridge.Fusion.Constrained;

/// <summary>Minimises the misfit to images and curve under the real-space priors, on one grid.</summary>
internal sealed class ConstrainedSolver
{
    private readonly SolverInput _input;
    private readonly Support _support;
    private readonly VolumeFft _fft;
    private readonly Measurement _measurement;
    private readonly Workers _workers;

    public ConstrainedSolver(SolverInput input, SolverGrid grid, Support support, Workers workers)
    {
        (_input, Grid, _support, _workers) = (input, grid, support, workers);
        _fft = new VolumeFft(grid.Size, grid.Extent, workers);
        _measurement = new Measurement(input, grid, support.RadiusAngstrom, _fft, workers);
    }

    public SolverGrid Grid { get; }

    /// <summary>The Wiener-filtered map.</summary>
    public Volume Wiener()
    {
        var map = new Volume(Grid.Extent);
        using WeightedData data = _measurement.LinearisedAt(map);
        _fft.WriteSheets((ky, sheet) =>
        {
            for (int row = 0, nyquist = Grid.Size / 2; row < Grid.Size; row++)
            {
                int kz = VolumeFft.Signed(row, Grid.Size);
                data.Values.Row(ky, row).CopyTo(sheet.Row(row));
                for (int kx = 0, square = ky * ky + kz * kz; square <= nyquist * nyquist; square += 2 * kx++ + 1)
                {
                    float weight = data.Weights.Row(ky, row)[kx / ComplexLanes.Count][kx % ComplexLanes.Count];
                    sheet[row, kx] /= weight + _measurement.PriorPrecision(square);
                }
            }
        });
        _fft.Unload(map, (float)Math.Pow(Grid.Size, -3));
        return map;
    }

    /// <summary>Improves a density in place. Each round renews the residual and λ, and then iterates.</summary>
    /// <returns>The <see cref="CurveStep.RobustWeight"/> at the end; 0 without a curve.</returns>
    public double Improve(Volume density, Schedule schedule, Action? onRound = null)
    {
        SolverSettings settings = schedule.Settings ?? _input.Settings;
        double noise = _measurement.Noise;
        using var data = new DataStep(Grid.Size, (float)(settings.Penalty / (noise * noise)));
        var prior = new PriorStep(Grid, _support, density, noise, settings, _workers);
        CurveStep? curve =
            schedule.Curve is null ? null : new(Grid, schedule.Curve, data, schedule.CurveWeight, settings);

        _fft.Load(density);
        _fft.ReadSheets(data.Start);
        for (int round = 0; round < schedule.Rounds; round++)
        {
            prior.Reweigh(_input.Symmetry, _workers);
            CurveStep? acting = round >= schedule.RoundsBeforeCurve ? curve : null;
            acting?.Calibrate(
                density,
                schedule.Curve!.Misfit(new DensityMap(density, Grid.PixelSizeAngstrom), _workers),
                _fft,
                settled: round >= schedule.RoundsBeforeCurve + settings.BurnInRounds);

            // This comes last and goes first, so that it never lies beside what the steps above need for a moment.
            using WeightedData measured = data.Measured = _measurement.LinearisedAt(density);
            for (int iteration = 0; iteration < settings.IterationsPerRound; iteration++)
            {
                Iterate(prior, data, acting);
            }

            onRound?.Invoke();
        }

        return curve?.RobustWeight ?? 0;
    }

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
/// <param name="CurveWeight">A factor on the curve's cost.</param>
/// <param name="Settings">In place of the input's.</param>
internal sealed record Schedule(
    int Rounds,
    CurveModel? Curve = null,
    double CurveWeight = 1,
    int RoundsBeforeCurve = 0,
    SolverSettings? Settings = null);
