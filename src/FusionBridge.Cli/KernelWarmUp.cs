using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Cli;

/// <summary>
/// The vector kernels are compiled for the processor at hand when they first run, while all threads wait for them. A
/// reconstruction from one blank image has that done on a spare core, while the tables are read.
/// </summary>
internal sealed class KernelWarmUp : IImageSource
{
    private static readonly MapGrid Grid = new(16, 1);

    /// <summary>Nothing waits for it, and a failure is left for the run itself to meet.</summary>
    public static void Start() => _ = Task.Run(Reconstruct);

    public void Read(ImageAddress address, Span<float> pixels) => pixels.Clear();

    public void Dispose()
    {
    }

    private static void Reconstruct()
    {
        var set = new ParticleSet(
            [new OpticsGroup { BoxSize = Grid.Size, PixelSizeAngstrom = Grid.PixelSizeAngstrom }],
            new Particle[1],
            new KernelWarmUp());
        var one = new Workers(1);
        using var sums = new FourierSums(Grid);
        Backprojector.Insert(set, sums, one);
        PlainMap.From(sums, one);
    }
}
