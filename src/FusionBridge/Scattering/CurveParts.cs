using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace FusionBridge.Scattering;

/// <summary>
/// Where q starts again, a table goes on with another frame or detector, or with another curve. The overlap tells.
/// </summary>
internal static class CurveParts
{
    private const int LeastOverlap = 5;
    private const double MostDifference = 0.15, MostErrors = 3;

    public static void RequireAgreement(SaxsPoint[] rows, string? source, NoticeLog notices)
    {
        double span = rows.Max(row => row.Q) - rows.Min(row => row.Q);
        int[] starts = [.. Enumerable.Range(1, rows.Length - 1).Where(i => rows[i - 1].Q - rows[i].Q > span / 10)];
        if (starts.Length == 0 || starts.Length >= rows.Length / RawCurve.MinPoints)
        {
            return;
        }

        int[] bounds = [0, .. starts, rows.Length];
        for (int i = 1; i <= starts.Length; i++)
        {
            if (Differ(rows[bounds[i - 1]..bounds[i]], rows[bounds[i]..bounds[i + 1]]))
            {
                throw new InputException(
                    source,
                    $"point {bounds[i] + 1}",
                    Invariant($"q starts again at {rows[bounds[i]].Q:G4} with other values, as in a second curve."),
                    source is null
                        ? "Give one curve, or bring its parts to one scale."
                        : $"Choose one with {Mention.CurveNumber}, or bring the parts to one scale.");
            }
        }

        notices.Warn(
            Invariant($"{source ?? "The curve"}: q starts again at {rows[starts[0]].Q:G4}. ")
            + "The parts were merged as if on one scale.");
    }

    /// <summary>Compares the stronger quarter of the overlap, where noise hides the least.</summary>
    private static bool Differ(SaxsPoint[] first, SaxsPoint[] second)
    {
        SaxsPoint[] earlier = [.. first.DistinctBy(point => point.Q).OrderBy(point => point.Q)];
        SaxsPoint[] overlap = [.. second.Where(point => point.Q >= earlier[0].Q && point.Q <= earlier[^1].Q)];
        if (Math.Min(earlier.Length, overlap.Length) < LeastOverlap)
        {
            return false;
        }

        var line = MathNet.Numerics.Interpolate.Linear(earlier.Select(p => p.Q), earlier.Select(p => p.Intensity));
        return overlap.OrderBy(point => point.Q).Take(Math.Max(overlap.Length / 4, LeastOverlap))
            .Select(point => Math.Abs(point.Intensity - line.Interpolate(point.Q))
                - Math.Max(MostDifference * Math.Abs(point.Intensity), MostErrors * point.Error))
            .Median() > 0;
    }
}
