using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>
/// The distinct lines through the origin that some directions lie on. Equal and opposite directions tell the same,
/// so merging them halves the rows of a fit and counts what is really known.
/// </summary>
internal sealed class SampleAxes
{
    private const double StepsPerRadian = 1e9;
    private readonly (int Axis, bool Opposite, double Weight)[] _samples;

    public SampleAxes(IReadOnlyList<Vector3D> directions, IReadOnlyList<double>? weights)
    {
        ShellArguments.CheckSamples(directions, weights);
        var known = new Dictionary<(long, long, long), int>();
        (List<Vector3D> axes, List<double> totals) = ([], []);
        _samples = new (int, bool, double)[directions.Count];
        for (int i = 0; i < directions.Count; i++)
        {
            Vector3D unit = directions[i].Normalized();
            double weight = weights?[i] ?? 1;
            if (weight == 0)
            {
                continue;
            }

            bool opposite = known.TryGetValue(Key(-unit), out int axis);
            if (!opposite && !known.TryGetValue(Key(unit), out axis))
            {
                known[Key(unit)] = axis = axes.Count;
                axes.Add(unit);
                totals.Add(0);
            }

            totals[axis] += weight;
            _samples[i] = (axis, opposite, weight);
        }

        (Directions, Weights) = ([.. axes], [.. totals]);

        static (long, long, long) Key(Vector3D u) => (Step(u.X), Step(u.Y), Step(u.Z));
        static long Step(double coordinate) => (long)Math.Round(coordinate * StepsPerRadian);
    }

    public int Count => Directions.Length;

    public Vector3D[] Directions { get; }

    public double[] Weights { get; }

    /// <summary>The weighted mean on each axis of values that were given at the original directions.</summary>
    public Complex[] Merge(IReadOnlyList<Complex> values)
    {
        ShellArguments.CheckValues(values, _samples.Length);
        var merged = new Complex[Count];
        for (int i = 0; i < _samples.Length; i++)
        {
            (int axis, bool opposite, double weight) = _samples[i];
            merged[axis] += weight / Weights[axis] * (opposite ? Complex.Conjugate(values[i]) : values[i]);
        }

        return merged;
    }
}
