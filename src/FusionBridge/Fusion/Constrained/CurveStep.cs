using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;
using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// The curve's part in the Fourier step. Its cost is ½ rᵀC⁻¹r, where r is the log of each shell's mean power over the
/// curve's. That gives each shell a multiplier μ in X = numerator / (W + ρ − μ), and the μ solve coupled secular
/// equations: the quadratic of the harmonic method, generalised.
/// </summary>
internal sealed class CurveStep
{
    /// <summary>Past this q, in 1/Å, solution and vitrified particle scatter too differently to be compared.</summary>
    private const double MaxQ = 0.22;

    private const double ErrorFloor = 0.005, ErrorGrowth = 0.035, GrowthQ = 0.15, TypicalB = 100;

    private readonly DataStep _data;
    private readonly Voxel[][] _sheets;
    private readonly int[] _shellOfSquare;
    private readonly Vector<double> _counts, _logTarget, _poles, _mu;
    private readonly Matrix<double> _precision;
    private readonly double _cube;

    public CurveStep(Measurement measurement, DataStep data, PairDistribution curve)
    {
        SolverGrid grid = measurement.Grid;
        _data = data;
        _cube = Math.Pow(grid.Size, 3);
        int shells = Math.Clamp((int)(Math.Min(MaxQ, curve.LastQ) / grid.Q(1)), 1, grid.Size / 2 - 1);
        while (shells > 1 && Enumerable.Range(1, 2 * shells + 1).Any(half => !(curve.IntensityAt(grid.Q(half / 2.0)) > 0)))
        {
            shells--;
        }

        MaxKy = shells;
        _shellOfSquare = [.. Enumerable.Range(0, shells * (shells + 1) + 1).Select(square => (int)(Math.Sqrt(square) + 0.5) - 1)];
        Multipliers = new float[_shellOfSquare.Length];
        _sheets = [.. Enumerable.Range(-shells, 2 * shells + 1).Select(ky => VoxelsOf(ky).ToArray())];

        double[] intensity = [.. Enumerable.Range(0, _shellOfSquare.Length).Select(square => curve.IntensityAt(grid.Q(Math.Sqrt(square))))];
        _mu = Vector<double>.Build.Dense(shells);
        _counts = SumShells(_ => 1);
        Vector<double> power = SumShells(voxel => intensity[voxel.Square]) / _counts;
        Vector<double> q = SumShells(voxel => grid.Q(Math.Sqrt(voxel.Square))) / _counts;
        Vector<double> perB = q.Map(at => -Math.Pow(at / Math.Tau, 2) / 2);
        _poles = Vector<double>.Build.Dense(shells, s => _sheets.SelectMany(sheet => sheet).Where(v => v.Shell == s).Min(v => v.Denominator));
        _logTarget = power.PointwiseLog() + TypicalB * perB;

        // The curve's own errors, a model error that grows with q, and wide terms for the unknown scale and B-factor.
        Matrix<double> covariance = TypicalB * TypicalB * perB.OuterProduct(perB) + 1e4;
        for (int s = 0; s < shells; s++)
        {
            covariance[s, s] += Math.Pow(curve.ErrorAt(q[s]) / power[s], 2) + ErrorFloor * ErrorFloor + Math.Pow(ErrorGrowth * Math.Pow(q[s] / GrowthQ, 2), 2);
        }

        _precision = covariance.Inverse();

        IEnumerable<Voxel> VoxelsOf(int ky) =>
            from kz in Enumerable.Range(-shells, 2 * shells + 1)
            from kx in Enumerable.Range(0, shells + 1)
            let square = kx * kx + ky * ky + kz * kz
            where square > 0 && square < _shellOfSquare.Length
            let row = VolumeFft.Wrapped(kz, grid.Size)
            select new Voxel(row, kx, square, _shellOfSquare[square], measurement.WeightRow(ky, row)[kx] + data.Rho);
    }

    /// <summary>The largest |ky| of a sheet on which the curve acts.</summary>
    public int MaxKy { get; }

    /// <summary>μ for each |K|².</summary>
    public float[] Multipliers { get; }

    /// <summary>Notes the numerators on one sheet of the prior's spectrum.</summary>
    public void Observe(int ky, ComplexPlane z)
    {
        foreach (Voxel voxel in _sheets[ky + MaxKy])
        {
            voxel.NumeratorPower = Math.Pow(_data.Numerator(ky, voxel.Row, voxel.Kx, z).Magnitude, 2) / _cube;
        }
    }

    /// <summary>Newton's method, from the last iteration's multipliers.</summary>
    public void Solve()
    {
        for (int step = 0; step < 4; step++)
        {
            Vector<double> total = SumShells(v => v.NumeratorPower / Math.Pow(v.Denominator - _mu[v.Shell], 2)) + 1e-30;
            Vector<double> slope = 2 * SumShells(v => v.NumeratorPower / Math.Pow(v.Denominator - _mu[v.Shell], 3)) / total;
            Vector<double> misfit = (total / _counts).PointwiseLog() - _logTarget;
            Vector<double> balance = _mu.PointwiseMultiply(total) / 2 + _precision * (misfit - misfit[0]);
            Matrix<double> jacobian = _precision.MapIndexed(
                (i, j, p) => p * slope[j] + (i == j ? total[i] / 2 * Math.Max(1 + _mu[i] * slope[i], 0.3) : 0), Zeros.Include);

            // Staying short of the nearest pole keeps every denominator positive.
            (_mu - jacobian.Solve(balance)).MapIndexed((s, mu) => Math.Clamp(mu, -5 * _poles[s], 0.8 * _poles[s]), _mu, Zeros.Include);
        }

        for (int square = 1; square < Multipliers.Length; square++)
        {
            Multipliers[square] = (float)_mu[_shellOfSquare[square]];
        }
    }

    /// <summary>Sums over whole shells: a stored voxel off the plane kx = 0 stands for its Friedel mate too.</summary>
    private Vector<double> SumShells(Func<Voxel, double> term)
    {
        double[] sums = new double[MaxKy];
        foreach (Voxel[] sheet in _sheets)
        {
            foreach (Voxel voxel in sheet)
            {
                sums[voxel.Shell] += (voxel.Kx == 0 ? 1 : 2) * term(voxel);
            }
        }

        return Vector<double>.Build.Dense(sums);
    }

    private sealed record Voxel(int Row, int Kx, int Square, int Shell, double Denominator)
    {
        public double NumeratorPower { get; set; }
    }
}
