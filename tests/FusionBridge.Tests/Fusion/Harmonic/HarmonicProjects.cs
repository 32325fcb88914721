using FusionBridge.Simulation;

namespace FusionBridge.Tests.Fusion.Harmonic;

/// <summary>Small simulated projects, each written when a test first asks for it.</summary>
public sealed class HarmonicProjects : IDisposable
{
    public const int NarrowViews = 20, AllViews = 180;
    private readonly Scratch _scratch = new();

    public static SimulatedProject Recipe { get; } =
        new() { BoxSize = 40, PixelSizeAngstrom = 4.2, Particles = 1500, SignalToNoise = 0.2 };

    /// <summary>The path of a file in the project whose views lie within so many degrees of z.</summary>
    public string PathOf(int views, string file)
    {
        string folder = _scratch[$"cap{views}"];
        if (!Directory.Exists(folder))
        {
            (Recipe with { ViewCapDegrees = views }).Write(folder);
        }

        return Path.Combine(folder, file);
    }

    public void Dispose() => _scratch.Dispose();
}
