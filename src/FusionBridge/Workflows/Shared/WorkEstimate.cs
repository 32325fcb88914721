using FusionBridge.Microscopy.Backprojection;

namespace FusionBridge.Workflows;

/// <summary>The size of a job, known before its images are read.</summary>
/// <param name="MemoryBytes">An upper estimate of its peak memory, for a particle that fills the box.</param>
public sealed record WorkEstimate(int BoxSize, int Particles, long MemoryBytes)
{
    private const long Runtime = 300_000_000, PerParticle = 200;

    /// <param name="size">The box in which the work is done, which a resolution limit makes smaller.</param>
    internal static WorkEstimate ForReconstruction(int box, int size, int particles, bool symmetric)
    {
        long peak = Math.Max(
            Backprojector.BatchBytes(size), Math.Max(symmetric ? FourierSums.BytesFor(size) : 0, Maps(size, 5)));
        return new(
            box,
            particles,
            Runtime + PerParticle * particles + FourierSums.BytesFor(size) + peak + Maps(box, box > size ? 2 : 0));
    }

    internal static WorkEstimate ForFusion(int box, int size, int particles, bool symmetric, long learnedBytes = 0)
    {
        long halves =
            2 * FourierSums.BytesFor(size) + Math.Max(symmetric ? FourierSums.BytesFor(size) : 0, Maps(size, 7));
        long solver = FourierSums.BytesFor(size) + Math.Max(Maps(size, 28), Maps(size, 10) + learnedBytes);

        // The repair of poses keeps a second pose of each particle, and a sample of binned images.
        long poses = PerParticle * particles + Math.Min(particles, 6000) * 20_000L;
        return new(
            box,
            particles,
            Runtime + poses + PerParticle * particles + Math.Max(halves, solver) + Maps(box, box > size ? 10 : 0));
    }

    private static long Maps(int size, int count) => count * (long)size * size * size * sizeof(float);
}
