using FusionBridge.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Scattering;

/// <summary>
/// The likelihood of a measured curve given a map. The map's <see cref="SolutionModel"/> and the curve are averaged
/// over shells of q, and the log of their ratio is normal, with the covariance that <see cref="CurveErrors"/> gives.
/// </summary>
internal sealed class CurveModel
{
    private const int SamplesPerShell = 8;

    /// <summary>So wide a variance, which all shells share, leaves the scale free.</summary>
    private const double FreeVariance = 1e4;

    private readonly double _stepQ;
    private readonly SolutionModel _typical;
    private readonly Vector<double> _logMeasured;

    /// <param name="typical">Of a map that is about right. It sets the range, and the errors' shape.</param>
    /// <param name="stepQ">The shells' width in 1/Å. Shell s is centred on s + 1 of these.</param>
    /// <param name="mostShells">The limit of the caller's grid.</param>
    public CurveModel(SolutionModel typical, PairDistribution curve, double stepQ, int mostShells)
    {
        (_typical, _stepQ) = (typical, stepQ);
        int shells = Math.Clamp((int)(Math.Min(typical.MaxQ, curve.LastQ) / stepQ - 0.25), 1, mostShells);
        Count = Math.Max(Enumerable.Range(0, shells).TakeWhile(s => Mean(s, curve.IntensityAt) > 0).Count(), 1);
        _logMeasured = LogMeans(curve.IntensityAt);

        Vector<double> perHydration = Misfit(typical, CurveErrors.HydrationDeviation) - Misfit(typical);
        Vector<double> perBFactor = ByShell(s => CurveErrors.BFactorDeviation * Math.Pow(Q(s) / Math.Tau, 2) / 2);
        double rg = typical.Body.RgAngstrom;
        Matrix<double> covariance = Matrix<double>.Build.Dense(Count, Count, (s, t) =>
            FreeVariance + perHydration[s] * perHydration[t] + perBFactor[s] * perBFactor[t]
            + CurveErrors.Smooth(Q(s) * rg, Q(t) * rg));
        for (int s = 0; s < Count; s++)
        {
            double noise = Mean(s, curve.ErrorAt) / Math.Exp(_logMeasured[s]);
            double dip = s > 0 && s < Count - 1 ? (_logMeasured[s - 1] + _logMeasured[s + 1]) / 2 - _logMeasured[s] : 0;
            covariance[s, s] += Math.Min(noise * noise, FreeVariance) + CurveErrors.Rough(Q(s) * rg, dip);
        }

        Precision = covariance.Inverse();

        double Q(int shell) => (shell + 1) * stepQ;
    }

    /// <summary>The number of shells that are compared.</summary>
    public int Count { get; }

    /// <summary>The outer edge of the last shell, in 1/Å.</summary>
    public double LastQ => (Count + 0.5) * _stepQ;

    /// <summary>The inverse covariance of a misfit.</summary>
    public Matrix<double> Precision { get; }

    public double ChiSquare(Vector<double> misfit) => misfit * (Precision * misfit);

    /// <summary>The log of each shell's scattering over the curve's, relative to the first shell.</summary>
    public Vector<double> Misfit(SolutionModel model, double moreHydration = 0)
    {
        Vector<double> misfit =
            LogMeans(q => model.IntensityAt(q, CurveErrors.Hydration + moreHydration)) - _logMeasured;
        return misfit - misfit[0];
    }

    /// <summary>The same for a map; zero if it shows no particle.</summary>
    public Vector<double> Misfit(DensityMap map, Workers workers) =>
        SolutionModel.Of(map, workers) is { } model ? Misfit(model) : ByShell(_ => 0);

    /// <summary>The log of the factor by which the curve would stretch the typical map along an axis.</summary>
    public (double LogFactor, double Error) Stretch(Vector3D axis, Workers workers)
    {
        const double Step = 0.15;
        Vector<double> slope = (At(Step) - At(-Step)) / (2 * Step), misfit = Misfit(_typical);
        double information = Math.Max(ChiSquare(slope), 1e-6), best = -(slope * (Precision * misfit)) / information;

        // A curve that no depth can fit is no judge of depth.
        double left = ChiSquare(misfit + best * slope) / Math.Max(Count - 2, 1);
        return (best, Math.Sqrt(Math.Max(left, 1) / information));

        Vector<double> At(double log) =>
            Misfit(new SolutionModel(_typical.Body.Stretched(axis, Math.Exp(log)), workers));
    }

    private Vector<double> ByShell(Func<int, double> value) => Vector<double>.Build.Dense(Count, value);

    private Vector<double> LogMeans(Func<double, double> intensity) =>
        ByShell(s => Math.Log(Math.Max(Mean(s, intensity), 1e-300)));

    /// <summary>Over a shell's volume.</summary>
    private double Mean(int shell, Func<double, double> ofQ)
    {
        double[] q =
            [.. Enumerable.Range(0, SamplesPerShell).Select(i => (shell + 0.5 + (i + 0.5) / SamplesPerShell) * _stepQ)];
        return q.Sum(at => at * at * ofQ(at)) / q.Sum(at => at * at);
    }
}
