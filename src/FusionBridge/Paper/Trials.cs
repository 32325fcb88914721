using System.Numerics;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;

namespace FusionBridge.Paper;

/// <summary>How an experiment runs its cases: side by side, with progress, and on seeds 1 to a given count.</summary>
internal sealed class Trials(int seeds, Workers workers, Action<double> report)
{
    public IEnumerable<int> Seeds => Enumerable.Range(1, seeds);

    public Workers Workers => workers;

    /// <summary>For the work within one case.</summary>
    public Workers OneThread { get; } = new(1, workers.Cancellation);

    /// <summary>The RMS over a circle or sphere of a series' error, for a truth of about the same degree.</summary>
    public static double RmsError(HarmonicSeries series, Func<Vector3D, Complex> truth) => Math.Sqrt(
        series.Basis.Rule(2 * series.Degree + 24).Integrate(u => Math.Pow((series.At(u) - truth(u)).Magnitude, 2))
        / series.Basis.Measure);

    /// <summary>An endless supply of directions, evenly likely within an angle of +z.</summary>
    public static IEnumerable<Vector3D> RandomDirections(Random random, double capDegrees = 180)
    {
        while (true)
        {
            double z = double.Lerp(double.CosPi(capDegrees / 180), 1, random.NextDouble());
            Vector3D across = Math.Sqrt(1 - z * z) * CircleBasis.DirectionOf(Math.Tau * random.NextDouble());
            yield return across with { Z = z };
        }
    }

    /// <summary>The results, in the order of the cases.</summary>
    public TResult[] Run<TCase, TResult>(IEnumerable<TCase> cases, Func<TCase, TResult> run)
    {
        TCase[] all = [.. cases];
        var results = new TResult[all.Length];
        (int done, Lock gate) = (0, new());
        workers.For(all.Length, i =>
        {
            results[i] = run(all[i]);
            lock (gate)
            {
                report((double)++done / all.Length);
            }
        });
        return results;
    }
}
