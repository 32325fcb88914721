using FusionBridge.Microscopy;

namespace FusionBridge.Benchmarks;

/// <summary>Random numbers, and one random image that stands for every particle's.</summary>
internal sealed class Noise(int box) : IImageSource
{
    private readonly float[] _image = Filled(box * box);

    public static float[] Filled(int count)
    {
        float[] values = new float[count];
        Fill(values);
        return values;
    }

    public static void Fill(Span<float> values)
    {
        var random = new Random(1);
        foreach (ref float value in values)
        {
            value = random.NextSingle() - 0.5f;
        }
    }

    /// <summary>Particles seen from all sides.</summary>
    public static ParticleSet Particles(int box, int count)
    {
        var random = new Random(2);
        Particle[] particles = [.. Enumerable.Range(0, count).Select(i => new Particle(
            new Pose(
                360 * random.NextSingle(),
                float.RadiansToDegrees(MathF.Acos(random.NextSingle())),
                360 * random.NextSingle(),
                1,
                2),
            new CtfParameters(15000, 14500, 30),
            new ImageAddress(0, i),
            OpticsIndex: 0,
            HalfSet: 1))];
        return new ParticleSet(
            [new OpticsGroup { BoxSize = box, PixelSizeAngstrom = 1.05 }], particles, new Noise(box));
    }

    public void Read(ImageAddress address, Span<float> pixels) => _image.CopyTo(pixels);

    public void Dispose()
    {
    }
}
