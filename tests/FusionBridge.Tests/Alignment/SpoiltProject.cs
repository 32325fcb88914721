using FusionBridge.Alignment;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;
using MathNet.Numerics.Distributions;

namespace FusionBridge.Tests.Alignment;

/// <summary>Simulated images in memory with their true poses, and the ways in which a refinement spoils them.</summary>
internal static class SpoiltProject
{
    public static SimulatedProject Recipe { get; } = new()
    {
        BoxSize = 36,
        PixelSizeAngstrom = 4.2,
        Particles = 800,
        ViewCapDegrees = 20,
        SignalToNoise = 0.5,
        PoseErrorDegrees = 0,
    };

    public static ParticleSet Simulate(SimulatedProject project)
    {
        using var folder = new Scratch();
        project.Write(folder.Path);
        using LoadedParticles loaded = Bridge.ReadParticles(folder["particles.star"]);
        return BinnedImages.Of(loaded.Set, project.PixelSizeAngstrom, Workers.AllCores);
    }

    /// <summary>Poses that imply another depth, with a normal error about each axis.</summary>
    public static ParticleSet Biased(this ParticleSet set, double depth, double errorDegrees)
    {
        var error = new Normal(0, double.DegreesToRadians(errorDegrees), new Random(2));
        var distortion = Distortion.Along(new(0, 0, 1), depth);
        return set.With((particle, _) => particle with
        {
            Pose = distortion.Apply(particle.Pose).Moved(new(error.Sample(), error.Sample(), error.Sample()), 0, 0),
        });
    }

    /// <summary>Some particles get a view from the side.</summary>
    public static ParticleSet Misplaced(this ParticleSet set, Func<int, bool> which) => set.With((particle, i) =>
        which(i) ? particle with { Pose = particle.Pose with { TiltDegrees = 55 + i % 70 } } : particle);

    /// <summary>Some images become noise of the same strength.</summary>
    public static ParticleSet Emptied(this ParticleSet set, Func<int, bool> which) => set.WithImages((pixels, i) =>
    {
        if (which(i))
        {
            new Random(i).Shuffle(pixels);
        }
    });

    public static ParticleSet WithImages(this ParticleSet set, Action<float[], int> change) => set with
    {
        Images = new BinnedImages([.. set.Pixels().Select((pixels, i) =>
        {
            change(pixels, i);
            return pixels;
        })]),
    };

    public static ParticleSet And(this ParticleSet set, ParticleSet other) => (set with
    {
        Optics = [.. set.Optics, .. other.Optics],
        Particles = (Particle[])
            [.. set.Particles.Span, .. other.With((p, _) => p with { OpticsIndex = 1 }).Particles.Span],
        Images = new BinnedImages([.. set.Pixels(), .. other.Pixels()]),
    }).With((particle, i) => particle with { Image = new(0, i) });

    public static ParticleSet With(this ParticleSet set, Func<Particle, int, Particle> change) =>
        set with { Particles = set.Particles.ToArray().Select(change).ToArray() };

    public static IEnumerable<float[]> Pixels(this ParticleSet set) => set.Particles.ToArray().Select(particle =>
    {
        float[] pixels = new float[set.Optics[particle.OpticsIndex].BoxSize * set.Optics[particle.OpticsIndex].BoxSize];
        set.Images!.Read(particle.Image, pixels);
        return pixels;
    });
}
