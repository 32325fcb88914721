using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Alignment;

/// <summary>
/// How common each view is, as a multiple of an even spread. It assumes no shape: there may be any number of favoured
/// views. Where views are many it is as fine as the narrowest kernel, and where they are few it leans on wider ones.
/// </summary>
internal sealed class ViewDensity
{
    /// <summary>A wider kernel's estimate counts as this many views in the next narrower one's.</summary>
    private const double PseudoCount = 3;

    private static readonly double[] KernelsDegrees = [18, 6, 2];
    private static readonly AxisCells Cells = new(48);
    private static readonly Vector3D[] Centres = [.. Enumerable.Range(0, Cells.Count).Select(Cells.Centre)];

    private readonly double[] _values = new double[Cells.Count];

    private ViewDensity(Vector3D[] views, PointGroup symmetry, Workers workers)
    {
        double[] counts = new double[Cells.Count];
        double total = views.Length;
        foreach (Vector3D view in views)
        {
            foreach (Rotation rotation in symmetry.Rotations)
            {
                counts[CellOf(rotation * view)] += 1.0 / symmetry.Order;
            }
        }

        (Vector3D Centre, double Count)[] filled = [.. Centres.Zip(counts).Where(cell => cell.Second > 0)];
        workers.For(Cells.Count, cell => _values[cell] = KernelsDegrees.Aggregate(1.0, (wider, degrees) =>
        {
            // On a hemisphere the kernel exp((cos − 1) / σ²) has the mean σ².
            double variance = Math.Pow(double.DegreesToRadians(degrees), 2), near = 0;
            foreach ((Vector3D centre, double count) in filled)
            {
                double exponent = (Math.Abs(centre.Dot(Centres[cell])) - 1) / variance;
                near += exponent > -6 ? count * Math.Exp(exponent) : 0;
            }

            return (near + PseudoCount) / (total * variance + PseudoCount / wider);
        }));
        Median = views.Select(At).Median();
        Favoured = SpreadOut(views.Where(view => At(view) >= Median).OrderByDescending(At), symmetry);
    }

    /// <summary>Of the particles' own views.</summary>
    public double Median { get; }

    /// <summary>A few of the commonest views, each with its sign, no two of them alike.</summary>
    public IReadOnlyList<Vector3D> Favoured { get; }

    public static ViewDensity Of(ParticleSet set, PointGroup symmetry, Workers workers) =>
        new(Array.ConvertAll(set.Particles.ToArray(), particle => particle.Pose.ViewDirection()), symmetry, workers);

    public double At(Vector3D view) => _values[CellOf(view)];

    private static List<Vector3D> SpreadOut(IEnumerable<Vector3D> views, PointGroup symmetry)
    {
        const int Most = 6;
        const double LeastDegreesApart = 20;
        double nearest = double.CosPi(LeastDegreesApart / 180);
        List<Vector3D> chosen = [];
        foreach (Vector3D view in views.TakeWhile(_ => chosen.Count < Most))
        {
            if (!chosen.Exists(other => symmetry.Rotations.Any(rotation => (rotation * view).Dot(other) > nearest)))
            {
                chosen.Add(view);
            }
        }

        return chosen;
    }

    private static int CellOf(Vector3D view) => Cells.IndexOf((float)view.X, (float)view.Y, (float)view.Z);
}
