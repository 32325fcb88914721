using System.Numerics;
using FusionBridge.Diagnostics;

namespace FusionBridge.Reports;

/// <summary>
/// Where the corrected maps get their content from, between two resolutions. Shares count Fourier voxels.
/// </summary>
/// <param name="FromAngstrom">The coarse end.</param>
/// <param name="UnsampledShare">What no image's slice crosses.</param>
/// <param name="InferredShare">That, and what the images cross too faintly to decide.</param>
/// <param name="CurveChange">|fused − EM only| / |EM only|; null without a fused map.</param>
internal sealed record ResolutionRange(
    double FromAngstrom, double ToAngstrom, double UnsampledShare, double InferredShare, double? CurveChange)
{
    private static readonly double[] Edges = [80, 40, 20, 10, 6, 4, 3, 2];

    /// <param name="change">The EM-only map against the fused one.</param>
    public static List<ResolutionRange> Of(ReportInputs inputs, Coverage coverage, ShellProducts? change)
    {
        double width = inputs.Plain.WidthAngstrom;
        int last = inputs.Shells - 1, first = 1;
        var ranges = new List<ResolutionRange>();
        IEnumerable<double> edges = Edges.Where(edge => width / edge >= 3 && width / edge < 0.9 * last);
        foreach (double edge in edges.Append(width / last))
        {
            int[] shells = [.. Enumerable.Range(first, (int)(width / edge + 1e-6) + 1 - first)];
            double[] unsampled = Array.ConvertAll(shells, shell => coverage.UnsampledShareAt(shell));
            double[] inferred = [.. shells.Zip(unsampled, (k, gap) => Math.Max(gap, 1 - inputs.MeasuredShares[k]))];
            ranges.Add(new ResolutionRange(
                ranges.Count == 0 ? width : ranges[^1].ToAngstrom,
                edge,
                Mean(unsampled),
                Mean(inferred),
                change is null ? null : Difference(change.Whole.AsSpan(first, shells.Length))));
            first += shells.Length;

            double Mean(double[] shares) =>
                shells.Zip(shares, (k, share) => k * k * share).Sum() / shells.Sum(k => (double)k * k);
        }

        return ranges;
    }

    /// <summary>|b − a| / |a| over these shells.</summary>
    private static double Difference(ReadOnlySpan<Vector4> shells)
    {
        double difference = 0, power = 0;
        foreach (Vector4 sums in shells)
        {
            difference += (double)sums.Y + sums.Z - 2.0 * sums.X;
            power += sums.Y;
        }

        return Math.Sqrt(Math.Max(0, difference) / power);
    }
}
