using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>
/// The tilts of images near one view, found from the images alone, up to a common factor and sign. To first order a
/// slice at the tilt θ is P(k) + (θ·k)·G(k), with P the projection along the axis and G the transform's slope across
/// it. That is a matrix of rank one, whose alternating least squares has no false minima to fall into.
/// </summary>
internal static class LinearTilts
{
    /// <summary>Tuned: finer cells hold so few pixels that each image starts to fit its own noise.</summary>
    private const int Iterations = 10, Oversampling = 3;

    /// <param name="images">Each one's pixels, at their places in the plane across the axis.</param>
    /// <param name="start">Any tilts that are not all alike.</param>
    /// <param name="radius">No pixel lies further out.</param>
    public static Vector2[] Fit(PlanePixel[][] images, Vector2[] start, int radius, Workers workers)
    {
        int reach = Oversampling * (radius + 1), side = 2 * reach + 1;
        Vector2[] tilts = [.. start];
        int[][] cells = Array.ConvertAll(images, pixels => Array.ConvertAll(pixels, pixel =>
            (int)MathF.Round(Oversampling * pixel.K.X) * side + (int)MathF.Round(Oversampling * pixel.K.Y) + reach));
        var plane = new Cell[(reach + 1) * side];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Standardise(tilts);
            Array.Clear(plane);
            for (int i = 0; i < images.Length; i++)
            {
                Add(images[i], cells[i], tilts[i], plane);
            }

            (Vector2 P, Vector2 G)[] solved = Array.ConvertAll(plane, cell => cell.Solve());
            workers.For(images.Length, i => tilts[i] = TiltOf(images[i], cells[i], solved));
        }

        Standardise(tilts);
        return tilts;
    }

    /// <summary>To a mean of zero and a mean square of one.</summary>
    private static void Standardise(Span<Vector2> tilts)
    {
        Vector2 mean = default;
        float squares = 0;
        foreach (Vector2 tilt in tilts)
        {
            (mean, squares) = (mean + tilt / tilts.Length, squares + tilt.LengthSquared() / tilts.Length);
        }

        float scale = 1 / MathF.Sqrt(Math.Max(squares - mean.LengthSquared(), 1e-30f));
        foreach (ref Vector2 tilt in tilts)
        {
            tilt = scale * (tilt - mean);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(PlanePixel[] pixels, int[] cells, Vector2 tilt, Cell[] plane)
    {
        for (int n = 0; n < pixels.Length; n++)
        {
            (Vector2 k, Vector2 data, float weight) = pixels[n];
            float height = Vector2.Dot(tilt, k);
            ref Cell cell = ref plane[cells[n]];
            cell.Weights += weight * new Vector3(1, height, height * height);
            cell.Data += new Vector4(data.X, data.Y, height * data.X, height * data.Y);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector2 TiltOf(PlanePixel[] pixels, int[] cells, (Vector2 P, Vector2 G)[] plane)
    {
        Vector3 normal = default;
        Vector2 slope = default;
        for (int n = 0; n < pixels.Length; n++)
        {
            (Vector2 k, Vector2 data, float weight) = pixels[n];
            (Vector2 p, Vector2 g) = plane[cells[n]];
            normal += weight * g.LengthSquared() * new Vector3(k.X * k.X, k.X * k.Y, k.Y * k.Y);
            slope += Vector2.Dot(data - weight * p, g) * k;
        }

        float determinant = normal.X * normal.Z - normal.Y * normal.Y;
        return determinant > 0
            ? new Vector2(normal.Z * slope.X - normal.Y * slope.Y, normal.X * slope.Y - normal.Y * slope.X)
                / determinant
            : default;
    }

    /// <summary>The sums of W, W·h and W·h², and of D and D·h, over the pixels at one place and at heights h.</summary>
    private struct Cell
    {
        public Vector3 Weights;
        public Vector4 Data;

        /// <summary>A little ridge keeps a place that few images reach from getting a wild slope.</summary>
        public readonly (Vector2 P, Vector2 G) Solve()
        {
            (float w, float wh, float whh) = (Weights.X, Weights.Y, 1.05f * Weights.Z);
            Vector2 d = new(Data.X, Data.Y), dh = new(Data.Z, Data.W);
            float determinant = w * whh - wh * wh;
            return determinant > 0 ? ((whh * d - wh * dh) / determinant, (w * dh - wh * d) / determinant) : default;
        }
    }
}

/// <param name="K">In the map's Fourier pixels, with X ≥ 0.</param>
/// <param name="Data">CTF·F, in units of the noise.</param>
/// <param name="Weight">CTF².</param>
internal readonly record struct PlanePixel(Vector2 K, Vector2 Data, float Weight);
