using MathNet.Numerics.Statistics;

namespace FusionBridge.Scattering;

/// <summary>The line ln I = ln I(0) − q²Rg²/3 through a curve's lowest points.</summary>
/// <param name="FirstQ">The first trustworthy point, where the fit starts.</param>
/// <param name="Aggregated">The lowest points turn up from the line.</param>
/// <param name="Repulsive">The lowest points droop below it.</param>
internal sealed record Guinier(
    double RgAngstrom, double RgErrorAngstrom, double I0, double FirstQ, double LastQ, bool Aggregated, bool Repulsive)
{
    /// <summary>The law holds for globular particles up to this q·Rg.</summary>
    public const double MaxQRg = 1.3;

    private const double LatestStartQRg = 1.0, EarliestEndQRg = 0.6;
    private const int MinPoints = 4;

    // A departure from the line counts if it exceeds both this many standard errors and this share.
    private const double Significant = 3, Visible = 0.05;

    /// <summary>Finds the range by itself. Null if the curve has none, as when it starts too late.</summary>
    public static Guinier? Fit(SaxsCurve curve)
    {
        SaxsPoint[] points = [.. curve.Points.Where(point => point.Intensity > 0)];
        var windows = new List<Window>();
        for (int start = 0; start + MinPoints <= points.Length; start += 1 + start / 16)
        {
            if (Window.From(points, start) is { } window && window.IsPlausible())
            {
                windows.Add(window);
            }
        }

        // The true range fixes the slope best: artefacts are short, and scatter about any line.
        if (windows.MaxBy(window => window.Certainty) is not { } best)
        {
            return null;
        }

        bool bent = Math.Abs(best.Bend()) > 2 * Visible;
        double excess = bent ? best.Bend() : best.ExcessBefore();

        // A bent window starts later, where it has become straight. A straight one takes in all that agrees with it.
        Window chosen = (bent
            ? windows.Find(window => window.Start > best.Start && Math.Abs(window.Bend()) < Visible)
            : windows.Find(window => Math.Abs(excess) <= Visible && window.AgreesWith(best))) ?? best;
        return chosen.ToFit(excess);
    }

    /// <summary>
    /// The law forced onto a range, straight or not. Null if it has too few positive points, or they rise.
    /// </summary>
    public static Guinier? Through(IEnumerable<SaxsPoint> range)
    {
        SaxsPoint[] points = [.. range.Where(point => point.Intensity > 0)];
        var window = new Window(points, 0, LineThrough(points));
        return points.Length >= MinPoints && window.Rg > 0 ? window.ToFit(excess: 0) : null;
    }

    private static double RgOf(LineFit line) => Math.Sqrt(-3 * line.Slope);

    private static LineFit LineThrough(ReadOnlySpan<SaxsPoint> points)
    {
        var line = default(LineFit);
        foreach (SaxsPoint point in points)
        {
            Add(ref line, point);
        }

        return line;
    }

    private static void Add(ref LineFit line, SaxsPoint point) =>
        line.Add(point.Q * point.Q, Math.Log(point.Intensity), Math.Pow(point.Intensity / point.Error, 2));

    private sealed record Window(SaxsPoint[] All, int Start, LineFit Line)
    {
        public ReadOnlySpan<SaxsPoint> Points => All.AsSpan(Start, Line.Count);

        public double Rg => RgOf(Line);

        public double Certainty => -Line.Slope / Line.SlopeError;

        /// <summary>Grows from a start to the point nearest the limit that the window's own Rg sets.</summary>
        public static Window? From(SaxsPoint[] points, int start)
        {
            var line = default(LineFit);
            for (int end = start; end < points.Length; end++)
            {
                Add(ref line, points[end]);
                bool full = end + 1 == points.Length || (points[end].Q + points[end + 1].Q) / 2 * RgOf(line) > MaxQRg;
                if (full && line.Count >= MinPoints && -line.Slope > 2 * Significant * line.SlopeError)
                {
                    return new Window(points, start, line);
                }
            }

            return null;
        }

        public Guinier ToFit(double excess) => new(
            Rg,
            1.5 * Line.SlopeError / Rg,
            Math.Exp(Line.Intercept),
            Points[0].Q,
            Points[^1].Q,
            excess > Visible,
            excess < -Visible);

        /// <summary>
        /// A background or a side maximum also follows the law, but the points before it lie far off.
        /// </summary>
        public bool IsPlausible()
        {
            double end = Points[^1].Q * Rg, excess = ExcessBefore();
            double mostExcess = end > LatestStartQRg ? Math.Log(2) : 0.1;
            double latestStart = Start < 2 * MinPoints ? LatestStartQRg : 0.8 * LatestStartQRg;
            return Points[0].Q * Rg < latestStart && end is > EarliestEndQRg and < 1.2 * MaxQRg
                && excess < mostExcess && Math.Min(excess, Bend()) > -0.3;
        }

        public bool AgreesWith(Window other) =>
            Math.Abs(Rg / other.Rg - 1) < Visible / 3
                && Line.ReducedChiSquare < 2 * Math.Max(1, other.Line.ReducedChiSquare);

        /// <summary>
        /// By what share the lower half's Rg exceeds the upper half's; 0 where noise could explain it.
        /// </summary>
        public double Bend()
        {
            if (Line.Count < 2 * MinPoints)
            {
                return 0;
            }

            LineFit low = LineThrough(Points[..(Line.Count / 2)]), high = LineThrough(Points[(Line.Count / 2)..]);
            double step = low.Slope - high.Slope;
            return Math.Abs(step) > Significant * double.Hypot(low.SlopeError, high.SlopeError)
                ? step / Line.Slope / 2
                : 0;
        }

        /// <summary>By what share the skipped points lie above the line. A few at the beam stop do not count.</summary>
        public double ExcessBefore()
        {
            if (Start < 2 * MinPoints)
            {
                return 0;
            }

            SaxsPoint[] lowest = All[..Math.Max(2 * MinPoints, Start / 2)];
            double excess =
                lowest.Select(p => Math.Log(p.Intensity) - Line.Intercept - Line.Slope * p.Q * p.Q).Median();
            double noise = lowest.Select(p => p.Error / p.Intensity).Median() / Math.Sqrt(lowest.Length);
            return Math.Abs(excess) > Significant * noise ? excess : 0;
        }
    }
}
