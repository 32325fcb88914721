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
        foreach (int[] window in Enumerable.Range(0, particles.Length).Chunk(capacity * BatchesPerWindow))
        {
            foreach (int[] rows in Split(window, capacity, row => particles.Span[row].Pose.ViewDirection()))
            {
                Array.Sort(rows);
                yield return Array.ConvertAll(rows, row => particles.Span[row]);
            }
        }
    }

    /// <summary>Cuts across the axis on which the views spread most, into whole batches, until one is left.</summary>
    private static IEnumerable<int[]> Split(int[] rows, int capacity, Func<int, Vector3D> viewOf)
    {
        if (rows.Length <= capacity)
        {
            return [rows];
        }

        // Opposite views have the same slice.
        Vector3D[] views = Array.ConvertAll(rows, row => viewOf(row) is var view && view.Z < 0 ? -view : view);
        double[] x = Array.ConvertAll(views, view => view.X), y = Array.ConvertAll(views, view => view.Y);
        Array.Sort(ArrayStatistics.Variance(x) >= ArrayStatistics.Variance(y) ? x : y, rows);
        int cut = (rows.Length + capacity - 1) / capacity / 2 * capacity;
        return Split(rows[..cut], capacity, viewOf).Concat(Split(rows[cut..], capacity, viewOf));
    }
}
