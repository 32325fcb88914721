using FusionBridge.Alignment;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Workflows;

/// <summary>The size of a job, known before its images are read.</summary>
/// <param name="MemoryBytes">An upper estimate of its peak memory, for a particle that fills the box.</param>
public sealed record WorkEstimate(int BoxSize, int Particles, long MemoryBytes)
{
    private const long Runtime = 300_000_000, PerParticle = 200, PerBinnedImage = 20_000;

    /// <param name="size">The box in which the work is done, which a resolution limit makes smaller.</param>
    internal static WorkEstimate ForReconstruction(int box, int size, int particles, bool symmetric)
    {
        long peak = FourierSums.BytesFor(size) + BesideSums(size, symmetric) + Maps(box, box > size ? 2 : 0);
        return new(box, particles, Runtime + PerParticle * particles + peak);
    }

    /// <param name="learnedBytes">What the learned stage takes.</param>
    /// <param name="heldBytes">What an option holds beside all that.</param>
    internal static WorkEstimate ForFusion(
        int box, int size, int particles, bool symmetric, long learnedBytes = 0, long heldBytes = 0)
    {
        // Images may be read again beside three plain maps and a corrected one.
        long sums = FourierSums.BytesFor(size), batch = Backprojector.BatchBytes(size);
        long halves = 2 * sums + Math.Max(BesideSums(size, symmetric) + Maps(size, 1), batch + Maps(size, 4));
        long solver = sums + Math.Max(Maps(size, 15), Maps(size, 6) + learnedBytes);
        long spent = Math.Min(LargeMemory.MostGarbageBytes, Maps(box, 10));

        // The repair of poses keeps a second pose of each particle, and a sample of binned images.
        long sample = Math.Min(particles, AlignmentSettings.Default.MostSampled) * PerBinnedImage;
        long peak = Math.Max(halves, solver) + heldBytes + Maps(box, box > size ? 10 : 0);
        return new(box, particles, Runtime + 2 * PerParticle * particles + sample + spent + peak);
    }

    internal static long Maps(int size, int count) => count * (long)size * size * size * sizeof(float);

    /// <summary>The most of a batch, the copy that symmetry needs, and a map with its padded transform.</summary>
    private static long BesideSums(int size, bool symmetric) =>
        Math.Max(Backprojector.BatchBytes(size), symmetric ? FourierSums.BytesFor(size) : Maps(size, 5));
}
