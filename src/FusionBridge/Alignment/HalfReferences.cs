using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>
/// What images are aligned to. Each meets the map and the views of the other half set, which hold none of its noise.
/// </summary>
internal sealed record HalfReferences(Reference[] Maps, ViewDensity[] Views, RingModel Rings)
{
    /// <summary>Each has sums of its own. Their number does not depend on the threads.</summary>
    private const int Parts = 16;

    /// <summary>Null if the halves give no maps.</summary>
    /// <param name="set">At the present poses, without junk.</param>
    public static HalfReferences? Of(
        ParticleSet set, AlignmentTask task, IReferenceSolver solver, MapGrid grid, int lastRing, Workers workers)
    {
        ParticleSet[] halves = [set.Where(p => p.HalfSet == 1), set.Where(p => p.HalfSet == 2)];
        using FourierSums first = FourierSums.WithCore(grid), second = FourierSums.WithCore(grid);
        Backprojector.Insert(halves[0], first, workers);
        Backprojector.Insert(halves[1], second, workers);
        if (solver.Solve([first, second], workers) is not { } densities)
        {
            return null;
        }

        Reference[] maps = Array.ConvertAll(densities, density => new Reference(density, workers));
        ViewDensity[] views = Array.ConvertAll(halves, half => ViewDensity.Of(half, task.Symmetry, workers));
        RingSums[] sums = SumRings(set, maps, RingLayout.ForEach(set.Optics, grid, lastRing), lastRing, workers);
        return new(maps, views, new RingModel(sums, task.Settings.LeastRingSignificance));
    }

    /// <summary>
    /// The particles' rows, by half set and then by view. Each image then finds much of its slice of the reference in
    /// the cache, where the one before left it.
    /// </summary>
    public static int[] VisitingOrder(ReadOnlyMemory<Particle> particles) =>
        [.. ViewBatches.Order(particles.Span, run: 4).OrderBy(row => particles.Span[row].HalfSet)];

    /// <param name="image">With this particle loaded.</param>
    public ImageFit Linearise(ImageComparison image, in Particle particle, Pose at, Pose given) =>
        new(image.Linearise(at, Maps[OtherHalf(particle)], Rings), at, given);

    public double LogLikelihood(ImageComparison image, in Particle particle, Pose pose) =>
        image.LogLikelihood(pose, Maps[OtherHalf(particle)], Rings);

    public ViewDensity ViewsFor(in Particle particle) => Views[OtherHalf(particle)];

    private static int OtherHalf(in Particle particle) => 2 - particle.HalfSet;

    private static RingSums[] SumRings(
        ParticleSet set, Reference[] maps, Lazy<RingLayout>[] layouts, int lastRing, Workers workers)
    {
        var parts = new RingSums[Parts][];
        workers.For(Parts, () => new ImageComparison(set.Images!, layouts), (part, image) =>
        {
            parts[part] = new RingSums[lastRing + 1];
            foreach (ref readonly Particle particle in
                set.Particles.Span[(part * set.Count / Parts)..((part + 1) * set.Count / Parts)])
            {
                if (image.Load(particle))
                {
                    image.AddRings(particle.Pose, maps[OtherHalf(particle)], parts[part]);
                }
            }
        });
        var total = new RingSums[lastRing + 1];
        foreach ((int ring, RingSums sums) in parts.SelectMany(part => part.Index()))
        {
            total[ring].Add(sums);
        }

        return total;
    }
}
