using FusionBridge.Alignment;
using FusionBridge.Microscopy;
using FusionBridge.Particles;

namespace FusionBridge.Workflows;

/// <summary>Some of a fusion's particles, as a STAR file that is made when it is written.</summary>
public sealed class ParticleStar
{
    private readonly Action<Stream> _write;

    private ParticleStar(int count, Action<Stream> write) => (Count, _write) = (count, write);

    /// <summary>The number of particles.</summary>
    public int Count { get; }

    /// <summary>An input STAR file is read again for its other columns, so it must still be there.</summary>
    public void WriteTo(Stream stream) => _write(stream);

    /// <param name="rowFor">What to write for particle i; null to leave it out.</param>
    internal static ParticleStar Of(LoadedParticles loaded, FileScope scope, Func<int, Particle?> rowFor)
    {
        ParticleSet set = loaded.Set;
        IEnumerable<Particle> rows = Enumerable.Range(0, set.Count).Select(rowFor).OfType<Particle>();
        string start = scope.Resolve(".");
        string[] stacks = [.. ParticleLoader.StackFiles(set).Select(path => Path.GetRelativePath(start, path))];
        return new(rows.Count(), loaded.Tables is { } tables
            ? new ParticleRewriter(tables, set, rowFor).Write
            : stream => ParticleSetWriter.Write(stream, set.Optics, rows, StackName));

        // Images in memory have no name. This one suits a caller who saves them in order.
        string StackName(int stack) =>
            stacks.ElementAtOrDefault(stack) ?? (stack == 0 ? "particles.mrcs" : $"particles_{stack}.mrcs");
    }
}

/// <param name="Refined">The particles that were kept, with their new poses and contrast.</param>
/// <param name="Rejected">All others, as they came.</param>
internal sealed record ParticleStars(ParticleStar Refined, ParticleStar Rejected)
{
    public const string RefinedName = "refined_particles.star", RejectedName = "rejected_particles.star";

    public static ParticleStars Of(RepairedPoses poses, LoadedParticles loaded, FileScope scope)
    {
        (AlignedImage[] images, ReadOnlyMemory<Particle> given) = (poses.Images, loaded.Set.Particles);
        return new(
            ParticleStar.Of(loaded, scope, i => images[i].IsKept ? images[i].AppliedTo(given.Span[i]) : null),
            ParticleStar.Of(loaded, scope, i => images[i].IsKept ? null : given.Span[i]));
    }
}
