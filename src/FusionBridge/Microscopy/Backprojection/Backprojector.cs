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
        var readers = new PerThread<SliceReader>(workers, () => new SliceReader(set.Images));
        foreach ((Particle[] particles, Particle[] next) in WithNext(ViewBatches.Of(set.Particles, capacity)))
        {
            workers.For(particles.Length, readers, (slot, reader) =>
            {
                // The disk fetches the next batch while this one is inserted.
                if (slot < next.Length)
                {
                    set.Images?.Expect(next[slot].Image);
                }

                ref readonly Particle particle = ref particles[slot];
                ComplexPlane? spectrum = reader.Transform(particle, batch.LayoutOf(particle));
                batch.Load(slot, particle, spectrum);
                coreBatch?.Load(slot, particle, spectrum);
                if (spectrum is null)
                {
                    Interlocked.Increment(ref skipped);
                }
            });
            batch.Insert(particles.Length, workers);
            coreBatch?.Insert(particles.Length, workers);
            onBatch?.Invoke(particles.Length);
        }

        sums.CompleteFriedelPlane();
        sums.Core?.CompleteFriedelPlane();
        return skipped;
    }

    /// <summary>The memory of a batch: three floats a sample, with a tenth more for tiles on the rim.</summary>
    public static long BatchBytes(int size) => (long)(BatchSize(size) * Math.PI / 8 * size * size * 12 * 1.1);

    /// <summary>It takes slices in proportion to the box for them to meet in the same cache lines.</summary>
    private static int BatchSize(int size) => Math.Max(3 * size / 2, 384);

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
