namespace FusionBridge.Microscopy;

/// <summary>Aligned particles: their metadata in memory, and a source that streams their images.</summary>
/// <param name="Images">Null where only poses and CTFs are wanted. Whoever made the source disposes of it.</param>
public sealed record ParticleSet(
    IReadOnlyList<OpticsGroup> Optics, ReadOnlyMemory<Particle> Particles, IImageSource? Images)
{
    /// <summary>The file that the metadata came from, for messages; null for arrays.</summary>
    public string? SourcePath { get; init; }

    public int Count => Particles.Length;

    /// <summary>The maps' pixel size. As in RELION, it is the first optics group's.</summary>
    public double PixelSizeAngstrom => Optics[0].PixelSizeAngstrom;

    /// <summary>
    /// The maps' edge in voxels. As in RELION, it is the first image's. If that image is binned, its box could cut
    /// into the particle, so the edge is then at least the first optics group's.
    /// </summary>
    public int BoxSize => FirstImageOptics.PixelSizeAngstrom > 1.1 * PixelSizeAngstrom
        ? Math.Max(FirstImageOptics.BoxSize, Optics[0].BoxSize)
        : FirstImageOptics.BoxSize;

    internal OpticsGroup FirstImageOptics => Optics[Particles.Span[0].OpticsIndex];

    /// <summary>The particles that pass a test, with the same optics and images.</summary>
    public ParticleSet Where(Func<Particle, bool> keep)
    {
        var kept = new List<Particle>();
        foreach (Particle particle in Particles.Span)
        {
            if (keep(particle))
            {
                kept.Add(particle);
            }
        }

        return this with { Particles = kept.ToArray() };
    }

    /// <summary>At most so many particles, from all along the table. The same set gives the same sample.</summary>
    internal ParticleSet Sample(int count)
    {
        // One from anywhere in each stretch, since even steps could keep time with half sets that alternate.
        var random = new Random(1);
        return Count <= count ? this : this with
        {
            Particles = Enumerable.Range(0, count)
                .Select(i => Particles.Span[random.Next(Start(i), Start(i + 1))])
                .ToArray(),
        };

        int Start(int stretch) => (int)((long)stretch * Count / count);
    }
}
