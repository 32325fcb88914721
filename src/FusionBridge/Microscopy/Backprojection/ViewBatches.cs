using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Groups particles of like view, whose slices share a thin wedge of the grid and so the same cache lines. Only
/// particles that are near in the table change places, which keeps reading to a few files at a time.
/// </summary>
internal static class ViewBatches
{
    private const int BatchesPerWindow = 32;

    public static IEnumerable<Particle[]> Of(ReadOnlyMemory<Particle> particles, int capacity)
    {
        for (int start = 0; start < particles.Length; start += capacity * BatchesPerWindow)
        {
            Particle[] window = particles.Slice(start, Math.Min(capacity * BatchesPerWindow, particles.Length - start))
                .ToArray();
            foreach (Particle[] batch in Split(window, capacity))
            {
                yield return [.. batch.OrderBy(particle => ((long)particle.Image.Stack << 32) + particle.Image.Index)];
            }
        }
    }

    /// <summary>Cuts across the axis on which the views spread most, into whole batches, until one is left.</summary>
    private static IEnumerable<Particle[]> Split(Particle[] particles, int capacity)
    {
        if (particles.Length <= capacity)
        {
            return [particles];
        }

        // Opposite views have the same slice.
        Vector3D[] views = Array.ConvertAll(
            particles, particle => particle.Pose.ViewDirection() is var view && view.Z < 0 ? -view : view);
        double[] along = new[] { Array.ConvertAll(views, view => view.X), Array.ConvertAll(views, view => view.Y) }
            .MaxBy(MathNet.Numerics.Statistics.ArrayStatistics.Variance)!;
        Array.Sort(along, particles);
        int cut = (particles.Length + capacity - 1) / capacity / 2 * capacity;
        return Split(particles[..cut], capacity).Concat(Split(particles[cut..], capacity));
    }
}
