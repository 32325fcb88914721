using System.Numerics;
using System.Numerics.Tensors;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Fusion.Constrained;

/// <summary>The Fourier half of the solver, by the identities that its equations obey.</summary>
public sealed class FourierStepTests : IDisposable
{
    private const int Size = 40;
    private static readonly Workers Two = new(2);
    private static readonly MapGrid Grid = new(32, 3);
    private static readonly SolverGrid Solver = new(Size, 32, 3);
    private static readonly GaussianMixture Molecule =
        new([Gaussian.Round(3, new(9, -3, 5), 6), Gaussian.Round(2, new(-10, 6, -2), 6)]);

    private readonly SolverInput _input = ExactData.Input(Molecule, Grid);
    private readonly VolumeFft _fft = new(Size, 32, Two);
    private readonly Volume _truth = BeadRenderer.Map(Molecule, Grid);
    private readonly Measurement _measurement;
    private WeightedData _data = null!;

    public FourierStepTests() => _measurement = new Measurement(_input, Solver, radiusAngstrom: 35, _fft, Two);

    private float Rho => (float)Math.Pow(_measurement.Noise, -2);

    [Fact]
    public void At_the_true_density_the_measurement_is_its_transform()
    {
        Spectrum truth = Spectrum.Of(_truth, Size);

        _data = _measurement.LinearisedAt(_truth);

        Assert.All(Frequencies(5), k =>
            Assert.InRange((Data(k) / Weight(k) - truth[k.X, k.Y, k.Z]).Magnitude, 0, 2e-3 * truth[0, 0, 0].Real));
    }

    [Fact]
    public void The_residuals_gradient_is_self_adjoint_and_positive()
    {
        // With no model error every weight is linear in the sums, and the gradient is that of Σ W·|X − Y|².
        SolverInput input = _input with { Settings = new() { ModelError = 0 } };
        var measurement = new Measurement(input, new SolverGrid(64, 32, 3), 35, new(64, 32, Two), Two);
        Volume a = Noise(seed: 1), b = Noise(seed: 2), atZero = Gradient(new Volume(32));

        Assert.Equal(1, Form(a, b) / Form(b, a), 0.02);
        Assert.InRange(Form(a, a), Math.Abs(Form(a, b)), double.MaxValue);

        double Form(Volume u, Volume v) =>
            TensorPrimitives.Dot<float>(u.Data, Gradient(v).Data) - TensorPrimitives.Dot<float>(u.Data, atZero.Data);

        Volume Gradient(Volume density)
        {
            using WeightedData measured = measurement.LinearisedAt(density);
            Spectrum gradient = Spectrum.Of(density, 64);
            for (int i = 0; i < 64 * 64; i++)
            {
                int ky = gradient.Frequency(i / 64), row = i % 64;
                Span<ComplexLanes> z = gradient.Row(ky, gradient.Frequency(row)), data = measured.Values.Row(ky, row);
                for (int block = 0; block < z.Length; block++)
                {
                    z[block] = block < data.Length
                        ? z[block] * measured.Weights.Row(ky, row)[block] - data[block]
                        : default;
                }
            }

            return gradient.ToVolume(32);
        }

        Volume Noise(int seed)
        {
            var random = new Random(seed);
            return new(32, [.. _truth.Data.Select(value => value * 4 * random.NextSingle())]);
        }
    }

    [Fact]
    public void The_data_step_makes_its_costs_finite_differences_vanish()
    {
        Volume start = Swollen(1.2);
        Spectrum z = Spectrum.Of(start, Size);
        _data = _measurement.LinearisedAt(start);
        using var data = new DataStep(Size, Rho) { Measured = _data };

        Spectrum x = Step(data, start, curve: null);

        Assert.All(Frequencies(4), k =>
        {
            Complex found = x[k.X, k.Y, k.Z], from = z[k.X, k.Y, k.Z];
            Assert.InRange(Slope(found) / Slope(from), 0, 1e-3);

            double Cost(Complex at) => Weight(k) * Math.Pow((at - Data(k) / Weight(k)).Magnitude, 2)
                + Rho * Math.Pow((at - from).Magnitude, 2);

            double Slope(Complex at) => double.Hypot(
                Cost(at + 1e-3) - Cost(at - 1e-3), Cost(at + new Complex(0, 1e-3)) - Cost(at - new Complex(0, 1e-3)));
        });
    }

    [Fact]
    public void A_heavy_curve_step_gives_each_shell_the_power_that_the_curve_asks_for()
    {
        Volume start = Swollen(1.04);
        CurveModel model = Model(new(start, 3));
        var misfit = model.Misfit(new(start, 3), Two);
        _data = _measurement.LinearisedAt(start);
        using var data = new DataStep(Size, Rho) { Measured = _data };
        var curve = new CurveStep(Solver, model, data, weight: 1e9, new() { NewtonSteps = 30 });
        curve.Calibrate(start, misfit, _fft, settled: false);

        double[] before = LogPower(Spectrum.Of(start, Size)), after = LogPower(Step(data, start, curve));

        Assert.InRange(Math.Abs(misfit[2]), 0.03, 1);
        Assert.All([1, 2], s => Assert.Equal(-misfit[s], after[s] - before[s] - (after[0] - before[0]), 3e-3));

        static double[] LogPower(Spectrum spectrum) => [.. Frequencies(4)
            .GroupBy(k => Math.Round(Math.Sqrt(k.X * k.X + k.Y * k.Y + k.Z * k.Z))).OrderBy(shell => shell.Key)
            .Select(shell =>
                Math.Log(shell.Sum(k => (k.X == 0 ? 1 : 2) * Math.Pow(spectrum[k.X, k.Y, k.Z].Magnitude, 2))))];
    }

    public void Dispose()
    {
        _data?.Dispose();
        _input.Sums.Dispose();
    }

    private static IEnumerable<(int X, int Y, int Z)> Frequencies(int reach) =>
        from x in Enumerable.Range(0, reach + 1)
        from y in Enumerable.Range(-reach, 2 * reach + 1)
        from z in Enumerable.Range(-reach, 2 * reach + 1)
        where (x, y, z) != (0, 0, 0)
        select (x, y, z);

    private static Volume Swollen(double factor) =>
        BeadRenderer.Map(Molecule, new MapGrid(32, Grid.PixelSizeAngstrom / factor));

    private static CurveModel Model(DensityMap typical) => new(
        SolutionModel.Of(typical, Two)!,
        Curves.Sample(Curves.Of(Molecule)).Settled().Smoothed(15),
        Solver.Q(1),
        Size / 2 - 1);

    /// <summary>From T = Z the step leaves X itself.</summary>
    private Spectrum Step(DataStep data, Volume start, CurveStep? curve)
    {
        var x = new Spectrum(Size);
        _fft.Load(start);
        _fft.ReadSheets(data.Start);
        if (curve is not null)
        {
            _fft.ReadSheets(curve.Observe, curve.MaxKy);
            curve.Solve();
        }

        _fft.ReadSheets((ky, sheet) =>
        {
            data.Apply(ky, sheet, curve?.Multipliers);
            Enumerable.Range(0, Size).ToList().ForEach(row => sheet.Row(row).CopyTo(x.Row(ky, x.Frequency(row))));
        });
        return x;
    }

    private Complex Data((int X, int Y, int Z) k)
    {
        ComplexLanes lanes = _data.Values.Row(k.Y, VolumeFft.Wrapped(k.Z, Size))[k.X / ComplexLanes.Count];
        return new(lanes.Re[k.X % ComplexLanes.Count], lanes.Im[k.X % ComplexLanes.Count]);
    }

    private double Weight((int X, int Y, int Z) k) =>
        _data.Weights.Row(k.Y, VolumeFft.Wrapped(k.Z, Size))[k.X / ComplexLanes.Count][k.X % ComplexLanes.Count];
}
