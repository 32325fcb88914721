using System.Runtime.CompilerServices;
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

    /// <summary>Where a kernel is cut off.</summary>
    private const double LeastExponent = -6;

    /// <summary>In rad², from the widest to the narrowest.</summary>
    private static readonly double[] KernelVariances =
        Array.ConvertAll<double, double>([18, 6, 2], degrees => Math.Pow(double.DegreesToRadians(degrees), 2));

    private static readonly AxisCells Cells = new(48);
    private static readonly Vector3D[] Centres = [.. Enumerable.Range(0, Cells.Count).Select(Cells.Centre)];

    private readonly double[] _values = new double[Cells.Count];

    private ViewDensity(Vector3D[] views, PointGroup symmetry, Workers workers)
    {
        double[] counts = new double[Cells.Count];
        foreach (Vector3D view in views)
        {
            foreach (Rotation rotation in symmetry.Rotations)
            {
                counts[CellOf(rotation * view)] += 1.0 / symmetry.Order;
            }
        }

        (Vector3D Centre, double Count)[] filled = [.. Centres.Zip(counts).Where(cell => cell.Second > 0)];
        workers.For(Cells.Count, cell => _values[cell] = Estimate(Centres[cell], filled, views.Length));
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Estimate(Vector3D view, (Vector3D Centre, double Count)[] filled, double total)
    {
        // On a hemisphere the kernel exp((cos − 1) / σ²) has the mean σ².
        ReadOnlySpan<double> variances = KernelVariances;
        Span<double> near = stackalloc double[variances.Length];
        foreach ((Vector3D centre, double count) in filled)
        {
            double below = Math.Abs(centre.X * view.X + centre.Y * view.Y + centre.Z * view.Z) - 1;
            for (int kernel = 0; kernel < near.Length && below > LeastExponent * variances[kernel]; kernel++)
            {
                near[kernel] += count * Math.Exp(below / variances[kernel]);
            }
        }

        double density = 1;
        for (int kernel = 0; kernel < near.Length; kernel++)
        {
            density = (near[kernel] + PseudoCount) / (total * variances[kernel] + PseudoCount / density);
        }

        return density;
    }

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
