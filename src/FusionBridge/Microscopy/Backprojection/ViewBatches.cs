using FusionBridge.Numerics;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Groups particles of like view, whose slices share a thin wedge of the grid and so the same cache lines. Only
/// particles that are near in the table change places, which keeps reading to a few files at a time.
/// </summary>
internal static class ViewBatches
{
    private const int BatchesPerWindow = 32;

    /// <summary>Each batch keeps the table's order, so no sum depends on how the images are stored.</summary>
    public static IEnumerable<Particle[]> Of(ReadOnlyMemory<Particle> particles, int capacity)
    {
        for (int first = 0; first < particles.Length; first += capacity * BatchesPerWindow)
        {
            ReadOnlyMemory<Particle> window =
                particles.Slice(first, Math.Min(capacity * BatchesPerWindow, particles.Length - first));
            int[] rows = Order(window.Span, capacity);
            for (int start = 0; start < rows.Length; start += capacity)
            {
                int[] batch = rows[start..Math.Min(start + capacity, rows.Length)];
                Array.Sort(batch);
                yield return Array.ConvertAll(batch, row => window.Span[row]);
            }
        }
    }

    /// <summary>The particles' rows, such that each run of this many has like views, and so have runs nearby.</summary>
    public static int[] Order(ReadOnlySpan<Particle> particles, int run)
    {
        int[] rows = new int[particles.Length];
        var views = new Vector3D[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            // Opposite views have the same slice.
            Vector3D view = particles[row].Pose.ViewDirection();
            (rows[row], views[row]) = (row, view.Z < 0 ? -view : view);
        }

        Split(rows, run, views);
        return rows;
    }

    /// <summary>Cuts across the axis on which the views spread most, into whole runs, until one is left.</summary>
    private static void Split(Span<int> rows, int run, Vector3D[] views)
    {
        if (rows.Length <= run)
        {
            return;
        }

        double[] x = new double[rows.Length], y = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            (x[i], y[i], _) = views[rows[i]];
        }

        (ArrayStatistics.Variance(x) >= ArrayStatistics.Variance(y) ? x : y).AsSpan().Sort(rows);
        int cut = (rows.Length + run - 1) / run / 2 * run;
        Split(rows[..cut], run, views);
        Split(rows[cut..], run, views);
    }
}
