namespace FusionBridge.Scattering;

/// <summary>Averages neighbouring points. Bins share no point, so their errors stay independent.</summary>
internal static class CurveBins
{
    /// <summary>
    /// The points up to <paramref name="maxQ"/>, averaged in even bins of q where there are too many.
    /// </summary>
    public static SaxsPoint[] Binned(this SaxsCurve curve, double maxQ, int maxCount)
    {
        SaxsPoint[] points = [.. curve.Points.TakeWhile(point => point.Q <= maxQ)];
        if (points.Length <= maxCount)
        {
            return points;
        }

        double first = points[0].Q, width = (points[^1].Q - first) / (maxCount - 0.5);
        return [.. points.GroupBy(point => (int)((point.Q - first) / width)).Select(bin => WeightedMean([.. bin]))];
    }

    public static SaxsPoint WeightedMean(ReadOnlySpan<SaxsPoint> points)
    {
        double total = 0, q = 0, intensity = 0;
        foreach (SaxsPoint point in points)
        {
            double weight = 1 / (point.Error * point.Error);
            total += weight;
            q += weight * point.Q;
            intensity += weight * point.Intensity;
        }

        return new SaxsPoint(q / total, intensity / total, 1 / Math.Sqrt(total));
    }
}
