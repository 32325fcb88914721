using System.Numerics;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>The Fourier pixels of an optics group's images that are aligned on.</summary>
internal sealed record RingLayout(SliceLayout Slice, RingBlock[] Blocks)
{
    /// <summary>Subtracting an image's background has spoilt the rings within this one.</summary>
    public const int FirstRing = 2;

    /// <summary>A layout for each optics group, made when a particle first needs it.</summary>
    public static Lazy<RingLayout>[] ForEach(IReadOnlyList<OpticsGroup> groups, MapGrid grid, int lastRing) =>
        [.. SliceLayout.ForEach(groups, grid).Select(slice =>
            new Lazy<RingLayout>(() => new(slice.Value, [.. BlocksOf(slice.Value, lastRing)])))];

    private static IEnumerable<RingBlock> BlocksOf(SliceLayout slice, int lastRing)
    {
        float perPixel = (float)(Math.Tau / (slice.Optics.BoxSize * slice.Optics.PixelSizeAngstrom));
        int lanes = ComplexLanes.Count;
        foreach ((int index, SliceBlock block) in slice.Blocks.Index())
        {
            float[] kx = new float[lanes], ky = new float[lanes], cos = new float[lanes], sin = new float[lanes];
            int[] rings = new int[lanes];
            for (int lane = 0; lane < lanes; lane++)
            {
                (double x, double y) = slice.ToGrid.Apply(block.FirstKx + lane, block.Ky);
                int ring = (int)Math.Round(double.Hypot(x, y));
                if ((block.UsedLanes >> lane & 1) == 1 && ring >= FirstRing && ring <= lastRing)
                {
                    (rings[lane], kx[lane], ky[lane]) = (ring, (float)x, (float)y);
                    (sin[lane], cos[lane]) = MathF.SinCos((float)(2 * Math.Atan2(y, x)));
                }
            }

            if (Array.Exists(rings, ring => ring > 0))
            {
                yield return new(
                    index, new(rings), new(kx), new(ky), perPixel * block.Kx, perPixel * block.Ky, new(cos), new(sin));
            }
        }
    }
}

/// <summary>
/// One SIMD block of those pixels. A lane that is not aligned on has the ring 0, and lies at the origin.
/// </summary>
/// <param name="Index">Among the slice's blocks.</param>
/// <param name="Kx">In the map's Fourier pixels, as is Ky.</param>
/// <param name="Qx">In radians per Å, as is Qy.</param>
/// <param name="Cos">Of twice the azimuth, as is Sin.</param>
internal readonly record struct RingBlock(
    int Index,
    Vector<int> Ring,
    Vector<float> Kx,
    Vector<float> Ky,
    Vector<float> Qx,
    float Qy,
    Vector<float> Cos,
    Vector<float> Sin);
