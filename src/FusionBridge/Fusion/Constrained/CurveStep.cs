using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;
using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// The curve's part in the Fourier step. Its cost is ½ rᵀC⁻¹r, where r is the log of each shell's power over the power
/// that the curve asks for. That gives each shell a multiplier μ in X = numerator / (W + ρ − μ), and the μ solve
/// coupled secular equations: the quadratic of the harmonic method, generalised.
/// </summary>
internal sealed class CurveStep
{
    private readonly CurveModel _model;
    private readonly DataStep _data;
    private readonly SolverSettings _settings;
    private readonly Voxel[][] _sheets;
    private readonly int[] _shellOfSquare;
    private readonly Vector<double> _mu;
    private readonly double _toUnitary, _weight;
    private Vector<double> _logTarget;

    /// <param name="weight">A factor on the curve's cost.</param>
    public CurveStep(SolverGrid grid, CurveModel model, DataStep data, double weight, SolverSettings settings)
    {
        (_weight, _settings) = (weight, settings);
        (_model, _data, _toUnitary) = (model, data, Math.Pow(grid.Size, -3));
        _shellOfSquare =
            [.. Enumerable.Range(0, MaxKy * (MaxKy + 1) + 1).Select(square => (int)(Math.Sqrt(square) + 0.5) - 1)];
        _sheets = [.. Enumerable.Range(-MaxKy, 2 * MaxKy + 1).Select(ky => VoxelsOf(ky).ToArray())];
        _logTarget = Vector<double>.Build.Dense(MaxKy);
        _mu = Vector<double>.Build.Dense(MaxKy);
        Multipliers = new float[_shellOfSquare.Length];

        IEnumerable<Voxel> VoxelsOf(int ky) =>
            from kz in Enumerable.Range(-MaxKy, 2 * MaxKy + 1)
            from kx in Enumerable.Range(0, MaxKy + 1)
            let square = kx * kx + ky * ky + kz * kz
            where square > 0 && square < _shellOfSquare.Length
            select new Voxel(VolumeFft.Wrapped(kz, grid.Size), kx, _shellOfSquare[square]);
    }

    /// <summary>The largest |ky| of a sheet on which the curve acts.</summary>
    public int MaxKy => _model.Count;

    /// <summary>μ for each |K|².</summary>
    public float[] Multipliers { get; }

    /// <summary>1 for a curve that the density fits within the errors, and less the worse it fits.</summary>
    public double RobustWeight { get; private set; } = 1;

    /// <summary>
    /// Asks of each shell the power that the density has there, less the density's misfit to the curve.
    /// </summary>
    /// <param name="misfit">The density's, by <see cref="CurveModel"/>.</param>
    /// <param name="settled">
    /// Whether the density has had time to follow the curve, so that its misfit counts against it.
    /// </param>
    public void Calibrate(Volume density, Vector<double> misfit, VolumeFft fft, bool settled)
    {
        fft.Load(density);
        fft.ReadSheets(NotePower, MaxKy);
        _logTarget = Moments(Vector<double>.Build.Dense(MaxKy)).Power.PointwiseLog() - misfit;
        double nu = _settings.DegreesOfFreedom;
        RobustWeight = settled ? Math.Min(1, (nu + MaxKy - 1) / (nu + _model.ChiSquare(misfit))) : 1;

        void NotePower(int ky, ComplexPlane sheet)
        {
            foreach (ref Voxel voxel in _sheets[ky + MaxKy].AsSpan())
            {
                voxel.Terms = ((float)Math.Pow(sheet[voxel.Row, voxel.Kx].Magnitude, 2), 1);
            }
        }
    }

    /// <summary>Notes the numerators and denominators on one sheet of the prior's spectrum.</summary>
    public void Observe(int ky, ComplexPlane z)
    {
        foreach (ref Voxel voxel in _sheets[ky + MaxKy].AsSpan())
        {
            voxel.Terms = _data.Terms(ky, voxel.Row, voxel.Kx, z);
        }
    }

    /// <summary>Newton's method, from the last iteration's multipliers.</summary>
    public void Solve()
    {
        Matrix<double> precision = _weight * RobustWeight * _model.Precision;
        for (int step = 0; step < _settings.NewtonSteps; step++)
        {
            (Vector<double> power, Vector<double> slope, double[] poles) = Moments(_mu);
            Vector<double> misfit = power.PointwiseLog() - _logTarget;
            Vector<double> balance = _mu.PointwiseMultiply(power) / 2 + precision * (misfit - misfit[0]);
            Matrix<double> jacobian = precision.MapIndexed(
                (i, j, p) =>
                    p * slope[j] + (i == j ? power[i] / 2 * Math.Max(1 + _mu[i] * slope[i], 0.3) : 0), Zeros.Include);

            // Staying short of the nearest pole keeps every denominator positive.
            (_mu - jacobian.Solve(balance)).MapIndexed(
                (s, mu) => Math.Clamp(mu, -5 * poles[s], 0.8 * poles[s]), _mu, Zeros.Include);
        }

        for (int square = 1; square < Multipliers.Length; square++)
        {
            Multipliers[square] = (float)_mu[_shellOfSquare[square]];
        }
    }

    /// <summary>Each shell's Σ|X|², the derivative of its log by μ, and its least denominator.</summary>
    private (Vector<double> Power, Vector<double> Slope, double[] Poles) Moments(Vector<double> multipliers)
    {
        double[] mu = multipliers.ToArray(), squares = new double[MaxKy];
        double[] cubes = new double[MaxKy], poles = new double[MaxKy];
        Array.Fill(squares, 1e-200);
        Array.Fill(poles, double.MaxValue);
        foreach (Voxel[] sheet in _sheets)
        {
            foreach (ref Voxel voxel in sheet.AsSpan())
            {
                double inverse = 1 / (voxel.Terms.Denominator - mu[voxel.Shell]);
                double power = (voxel.Kx == 0 ? 1 : 2) * _toUnitary * voxel.Terms.NumeratorPower * inverse * inverse;
                squares[voxel.Shell] += power;
                cubes[voxel.Shell] += power * inverse;
                poles[voxel.Shell] = Math.Min(poles[voxel.Shell], voxel.Terms.Denominator);
            }
        }

        return (
            Vector<double>.Build.Dense(squares),
            Vector<double>.Build.Dense(MaxKy, s => 2 * cubes[s] / squares[s]),
            poles);
    }

    private record struct Voxel(int Row, int Kx, int Shell)
    {
        public (float NumeratorPower, float Denominator) Terms { get; set; }
    }
}
