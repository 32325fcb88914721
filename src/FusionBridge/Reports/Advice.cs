using FusionBridge.Diagnostics;
using FusionBridge.Numerics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>What to measure next: a tilted data set, a curve, or neither.</summary>
/// <param name="MedianTiltDegrees">Half of the views lie within this angle of the favoured one.</param>
/// <param name="RecommendedTiltDegrees">Null if no tilt is worth collecting.</param>
/// <param name="Curve">Null if a curve was given.</param>
internal sealed record Advice(
    double[] FavouredView,
    double MedianTiltDegrees,
    IReadOnlyList<TiltForecast> Tilts,
    double? RecommendedTiltDegrees,
    Finding Tilt,
    Finding? Curve)
{
    /// <summary>A steeper tilt must promise this much more signal, since it is harder to collect.</summary>
    private const double WorthwhileGain = 1.1;

    /// <summary>
    /// The median tilts of views that fill caps of 10° and 15°. In docs/accuracy.md a curve gains within the first,
    /// and beyond the second the images tell the depth better than it does.
    /// </summary>
    private const double NarrowDegrees = 7, WideDegrees = 11;

    private static readonly double[] StageTilts = [10, 20, 30, 40, 50];

    public static Advice Of(ViewSet views, Coverage coverage, bool hasCurve, Workers workers)
    {
        Vector3D axis = Diagnostics.FavouredView.Of(views).Axis;
        double median = MedianTilt(views, axis);
        TiltForecast[] tilts = TiltForecast.Of(views, StageTilts, workers);
        TiltForecast? best = Recommend(coverage, tilts);
        return new(
            [axis.X, axis.Y, axis.Z],
            median,
            tilts,
            best?.TiltDegrees,
            OnTilt(coverage, best),
            hasCurve ? null : OnCurve(median));
    }

    public Finding[] Findings() => Curve is null ? [Tilt] : [Tilt, Curve];

    /// <summary>SCF* is a factor on the signal-to-noise ratio, and so is the longer path through tilted ice.</summary>
    private static TiltForecast? Recommend(Coverage now, TiltForecast[] tilts)
    {
        double enough = tilts.Max(Signal) / WorthwhileGain;
        return now.MeanSlices < VerdictWriter.LeastMeanSlices || now.ScfStar >= Math.Min(enough, VerdictWriter.EvenScf)
            ? null
            : tilts.FirstOrDefault(tilt => Signal(tilt) >= enough);

        static double Signal(TiltForecast tilt) => tilt.ScfStar * double.CosPi(tilt.TiltDegrees / 180);
    }

    private static Finding OnTilt(Coverage now, TiltForecast? best) => (best, now) switch
    {
        (null, { MeanSlices: < VerdictWriter.LeastMeanSlices }) => new(
            Grade.Neutral, "Collect more particles first", "These are too few to tell what a stage tilt would do."),
        (null, { ScfStar: >= VerdictWriter.EvenScf }) => new(
            Grade.Good, "No stage tilt is needed", "The views already cover Fourier space well."),
        (null, _) => new(
            Grade.Neutral, "A stage tilt would gain little", "No tilt raises SCF* by more than its thicker ice costs."),
        _ => new(
            Grade.Caution,
            $"To measure the gap, tilt the stage by {best.TiltDegrees:F0}°",
            $"As many particles at that tilt would take SCF* from {now.ScfStar:F2} to {best.ScfStar:F2}, and the "
            + $"unsampled share from {Percent(now.UnsampledShare)} to {Percent(best.UnsampledShare)}."
            + (best.ScfStar < VerdictWriter.SevereScf
                ? " The bias would still be severe, so also try another grid, support film or detergent."
                : "")),
    };

    private static Finding OnCurve(double medianDegrees)
    {
        (string headline, string reason) = medianDegrees switch
        {
            < NarrowDegrees => ("is likely to help", "hardly tell the depth, so a curve can add a modest gain"),
            < WideDegrees => ("may help a little", "tell most of the particle's depth, and a curve would check it"),
            _ => ("is unlikely to help", "already tell the particle's size and outline, as a curve would"),
        };
        return new(
            Grade.Neutral,
            $"A SAXS curve {headline}",
            $"Half of the views lie within {medianDegrees:F0}° of the favoured one. Such views {reason}.");
    }

    private static double MedianTilt(ViewSet views, Vector3D axis)
    {
        double[] sines = [.. views.Views.Select(view => view.Direction.Cross(axis).Length)];
        double[] counts = [.. views.Views.Select(view => view.Count)];
        Array.Sort(sines, counts);
        int median = 0;
        for (double left = counts.Sum() / 2; left > counts[median]; median++)
        {
            left -= counts[median];
        }

        return 180 * double.AsinPi(Math.Min(sines[median], 1));
    }
}
