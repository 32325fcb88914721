using MathNet.Numerics.Statistics;

namespace FusionBridge.Scattering;

/// <summary>Estimates a curve's errors from how far each point lies off the line through its two neighbours.</summary>
internal static class CurveNoise
{
    private const int HalfWindow = 15;
    private const double MedianToSigma = 1.4826;

    // A computed curve has no scatter, but no curve deserves unbounded trust.
    private const double RelativeFloor = 0.002, FloorOfPeak = 1e-9;

    public static double[] Estimate(SaxsPoint[] points)
    {
        double[] offsets = new double[points.Length - 2];
        for (int i = 0; i < offsets.Length; i++)
        {
            (SaxsPoint left, SaxsPoint middle, SaxsPoint right) = (points[i], points[i + 1], points[i + 2]);
            double t = (middle.Q - left.Q) / (right.Q - left.Q);
            double line = double.Lerp(left.Intensity, right.Intensity, t);
            offsets[i] = Math.Abs(middle.Intensity - line) / Math.Sqrt(1 + t * t + (1 - t) * (1 - t));
        }

        double least = FloorOfPeak * points.Max(point => point.Intensity);
        return [.. points.Select((point, i) =>
        {
            double[] near = offsets[Math.Max(0, i - HalfWindow)..Math.Min(offsets.Length, i + HalfWindow)];
            return Math.Max(MedianToSigma * near.Median(), RelativeFloor * Math.Abs(point.Intensity) + least);
        })];
    }
}
