using System.Numerics.Tensors;
using FusionBridge.Numerics;

namespace FusionBridge.Diagnostics;

/// <summary>
/// The coverage that as many particles would give on a tilted stage. A particle lies on the grid as before, at a random
/// angle about the grid's normal, so its view moves to a random point on a cone about the present one.
/// </summary>
internal sealed record TiltForecast(double TiltDegrees, double ScfStar, double UnsampledShare)
{
    /// <summary>Bins of a view's cosine to a direction. Each is a fifth of a slice's thickness.</summary>
    private const int Bins = 250;

    /// <summary>Pixels across the hemisphere of directions. Twice as many move a share by less than 0.01.</summary>
    private const int Pixels = 48;

    /// <summary>Views within about 2° are merged, which is little against the smallest cone.</summary>
    private static readonly AxisCells Cells = new(48);

    public static TiltForecast[] Of(ViewSet views, IEnumerable<double> tiltsDegrees, Workers workers)
    {
        View[] merged = Merged(views);
        Vector3D[] directions = [.. Enumerable.Range(0, Pixels * Pixels)
            .Select(pixel => DirectionMap.Direction(Pixels, pixel)).Where(direction => direction.Z >= 0)];
        double[][] cosines = new double[directions.Length][];
        workers.For(directions.Length, i => cosines[i] = ViewsByCosine(merged, directions[i]));
        return [.. tiltsDegrees.Select(tilt =>
        {
            double[] chances = [.. Enumerable.Range(0, Bins).Select(bin => Chance((bin + 0.5) / Bins, tilt))];
            return From(tilt, Array.ConvertAll(cosines, counts => TensorPrimitives.Dot<double>(counts, chances)));
        })];
    }

    private static View[] Merged(ViewSet views)
    {
        var sums = new View[Cells.Count];
        foreach ((Vector3D n, double count) in views.Views)
        {
            ref View sum = ref sums[Cells.IndexOf((float)n.X, (float)n.Y, (float)n.Z)];
            sum = new(sum.Direction + (sum.Direction.Dot(n) < 0 ? -count : count) * n, sum.Count + count);
        }

        return [.. sums.Where(sum => sum.Count > 0).Select(sum => sum with { Direction = sum.Direction.Normalized() })];
    }

    private static double[] ViewsByCosine(View[] views, Vector3D direction)
    {
        double[] counts = new double[Bins];
        foreach (View view in views)
        {
            counts[Math.Min((int)(Bins * Math.Abs(view.Direction.Dot(direction))), Bins - 1)] += view.Count;
        }

        return counts;
    }

    /// <summary>The chance that a tilted slice crosses a direction at this cosine to the untilted view.</summary>
    private static double Chance(double cosine, double tiltDegrees)
    {
        // Around the cone, the direction's distance from the slice is middle + swing · cos φ.
        (double sinTilt, double cosTilt) = double.SinCosPi(tiltDegrees / 180);
        double middle = cosine * cosTilt, swing = Math.Sqrt(1 - cosine * cosine) * sinTilt;
        return ShareAbove(-Coverage.HalfThickness) - ShareAbove(Coverage.HalfThickness);

        double ShareAbove(double distance) => double.AcosPi(Math.Clamp((distance - middle) / swing, -1, 1));
    }

    /// <param name="expected">The mean number of slices through each direction. The real one is Poisson's.</param>
    private static TiltForecast From(double tiltDegrees, double[] expected)
    {
        double empty = expected.Average(mean => Math.Exp(-mean));
        double meanInverse = expected.Average(MeanInverse) / (1 - empty);
        return new(tiltDegrees, Coverage.Compensation(expected.Average(), meanInverse, empty), empty);
    }

    /// <summary>The mean of 1/s for a Poisson count s, with nothing for s = 0.</summary>
    private static double MeanInverse(double mean)
    {
        // From here on 1 / (mean − 1) is within 0.2%, and below it the terms end before twice this count.
        const int Many = 30;
        if (mean >= Many)
        {
            return 1 / (mean - 1);
        }

        double sum = 0, chance = Math.Exp(-mean);
        for (int count = 1; count <= 2 * Many; count++)
        {
            chance *= mean / count;
            sum += chance / count;
        }

        return sum;
    }
}
