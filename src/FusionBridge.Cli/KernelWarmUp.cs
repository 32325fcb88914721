using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Cli;

/// <summary>
/// The vector kernels are compiled for the processor at hand when they first run, while all threads wait for them. A
/// tiny reconstruction and solve have that done on a spare core, while the tables are read.
/// </summary>
internal sealed class KernelWarmUp : IImageSource
{
    private static readonly MapGrid Grid = new(16, 1);

    /// <summary>Nothing waits for it, and a failure is left for the run itself to meet.</summary>
    public static void Start(bool solves) => _ = Task.Run(() => Run(solves));

    public static void Run(bool solves)
    {
        var one = new Workers(1);
        using FourierSums first = HalfSums(1, one);
        PlainMap.From(first, one);
        if (solves)
        {
            using FourierSums second = HalfSums(2, one);
            ParticleExtent.Of(new(first, ShellStatistics.Of(first, second, 1, one), PointGroup.C1), given: null, one);
        }
    }

    /// <summary>A point in the centre, whose height differs between the halves as though by noise.</summary>
    public void Read(ImageAddress address, Span<float> pixels)
    {
        pixels.Clear();
        pixels[(Grid.Size + 1) * (Grid.Size / 2)] = 10 + address.Index;
    }

    public void Dispose()
    {
    }

    private static FourierSums HalfSums(int half, Workers workers)
    {
        var set = new ParticleSet(
            [new() { BoxSize = Grid.Size, PixelSizeAngstrom = Grid.PixelSizeAngstrom, CtfState = CtfState.None }],
            new Particle[] { default(Particle) with { Image = new(0, half) } },
            new KernelWarmUp());
        var sums = FourierSums.WithCore(Grid);
        Backprojector.Insert(set, sums, workers);
        return sums;
    }
}
