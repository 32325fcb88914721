using System.Numerics;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>The Fourier pixels of an optics group's images that are aligned on.</summary>
internal sealed record RingLayout(SliceLayout Slice, RingPixel[] Pixels)
{
    /// <summary>Subtracting an image's background has spoilt the rings within this one.</summary>
    public const int FirstRing = 2;

    /// <summary>A layout for each optics group, made when a particle first needs it.</summary>
    public static Lazy<RingLayout>[] ForEach(IReadOnlyList<OpticsGroup> groups, MapGrid grid, int lastRing) =>
        [.. SliceLayout.ForEach(groups, grid).Select(slice =>
            new Lazy<RingLayout>(() => new(slice.Value, [.. PixelsOf(slice.Value, lastRing)])))];

    private static IEnumerable<RingPixel> PixelsOf(SliceLayout slice, int lastRing)
    {
        float perPixel = (float)(Math.Tau / (slice.Optics.BoxSize * slice.Optics.PixelSizeAngstrom));
        for (int index = 0; index < slice.Blocks.Length; index++)
        {
            SliceBlock block = slice.Blocks[index];
            for (int lane = 0; lane < ComplexLanes.Count; lane++)
            {
                var own = new Vector2(block.FirstKx + lane, block.Ky);
                (double x, double y) = slice.ToGrid.Apply(own.X, own.Y);
                int ring = (int)Math.Round(double.Hypot(x, y));
                if ((block.UsedLanes >> lane & 1) == 1 && ring >= FirstRing && ring <= lastRing)
                {
                    (double sin, double cos) = Math.SinCos(2 * Math.Atan2(y, x));
                    yield return new(
                        index, lane, ring, new((float)x, (float)y), perPixel * own, new((float)cos, (float)sin));
                }
            }
        }
    }
}

/// <param name="K">In the map's Fourier pixels.</param>
/// <param name="Q">In radians per Å.</param>
/// <param name="DoubleAngle">The cosine and sine of twice its azimuth.</param>
internal readonly record struct RingPixel(int Block, int Lane, int Ring, Vector2 K, Vector2 Q, Vector2 DoubleAngle);
