using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Streams particles into Fourier sums, a batch at a time, so that memory does not grow with their number.
/// </summary>
internal static class Backprojector
{
    /// <summary>
    /// Adds the particles to empty sums, without symmetry. A set without images gives the weights alone.
    /// </summary>
    /// <param name="onBatch">Hears how many more particles are done.</param>
    /// <returns>The number of images left out for holding a NaN or an infinity.</returns>
    public static int Insert(ParticleSet set, FourierSums sums, Workers workers, Action<int>? onBatch = null)
    {
        if (set.Count == 0)
        {
            return 0;
        }

        int[] groups = GroupsInUse(set);
        int capacity = Math.Min(set.Count, BatchSize(sums.Grid.Size)), skipped = 0;
        using var batch = new SliceBatch(capacity, set.Optics, groups, sums, workers);
        using SliceBatch? coreBatch = sums.Core is { } core ? new(capacity, set.Optics, groups, core, workers) : null;
        SliceBatch[] batches = coreBatch is null ? [batch] : [batch, coreBatch];
        var readers = new PerThread<SliceReader>(workers, () => new SliceReader(set.Images));
        sums.Touch(workers);
        foreach ((Particle[] particles, Particle[] next) in WithNext(ViewBatches.Of(set.Particles, capacity)))
        {
            workers.For(particles.Length, slot => Array.ForEach(batches, each => each.Place(slot, particles[slot])));
            Array.ForEach(batches, each => each.Allot(particles.Length));
            workers.For(particles.Length, readers, (slot, reader) =>
            {
                if (!Load(slot, reader))
                {
                    Interlocked.Increment(ref skipped);
                }
            });
            Array.ForEach(batches, each => each.Insert());
            onBatch?.Invoke(particles.Length);

            bool Load(int slot, SliceReader reader)
            {
                // The disk fetches the next batch while this one is inserted.
                if (slot < next.Length)
                {
                    set.Images?.Expect(next[slot].Image);
                }

                ComplexPlane? spectrum = reader.Transform(particles[slot], batch.LayoutOf(particles[slot]));
                foreach (SliceBatch each in batches)
                {
                    each.Load(slot, reader.Weigh(particles[slot], each.LayoutOf(particles[slot]), spectrum));
                }

                return spectrum is not null;
            }
        }

        sums.CompleteFriedelPlane();
        sums.Core?.CompleteFriedelPlane();
        return skipped;
    }

    /// <summary>A batch's memory: three floats a sample, and a quarter more for rim, mates and order.</summary>
    public static long BatchBytes(int size) => (long)(BatchSize(size) * Math.PI / 8 * size * size * 12 * 1.25);

    /// <summary>
    /// It takes slices in proportion to the box for them to meet in the same cache lines. Measured in a box of 256:
    /// twice as many gain less than their fresh pages cost.
    /// </summary>
    private static int BatchSize(int size) => Math.Clamp(4 * size, 384, 1024);

    private static IEnumerable<(Particle[] Batch, Particle[] Next)> WithNext(IEnumerable<Particle[]> batches)
    {
        Particle[]? batch = null;
        foreach (Particle[] next in batches.Append([]))
        {
            if (batch is not null)
            {
                yield return (batch, next);
            }

            batch = next;
        }
    }

    private static int[] GroupsInUse(ParticleSet set)
    {
        bool[] used = new bool[set.Optics.Count];
        foreach (ref readonly Particle particle in set.Particles.Span)
        {
            used[particle.OpticsIndex] = true;
        }

        return [.. Enumerable.Range(0, used.Length).Where(group => used[group])];
    }
}
