using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Which of an image's frequencies are used, one of each Friedel pair, and what they share across an optics group.
/// They are cut into tiles of one SIMD block by <see cref="TileRows"/> rows, small enough to land close together.
/// </summary>
internal sealed class SliceLayout
{
    public const int TileRows = 4;

    /// <param name="meanTransfer">The mean detector transfer of all groups, if they differ.</param>
    public SliceLayout(OpticsGroup optics, MapGrid grid, Func<double, double>? meanTransfer = null)
    {
        Optics = optics;
        Aberrations = new Aberrations(optics);
        double width = optics.BoxSize * optics.PixelSizeAngstrom, ratio = grid.WidthAngstrom / width;
        Magnification m = optics.Magnification;
        ToGrid = new(ratio * m.M00, ratio * m.M01, ratio * m.M10, ratio * m.M11);

        // F is a mean over the map's width, so images of any box and pixel size come to one grey scale.
        double gain = Math.Pow(optics.BoxSize * ratio, -2), limit = grid.Size / 2 * (1 + 1e-9);
        int highest = optics.BoxSize / 2, lowest = highest + 1 - optics.BoxSize, lanes = ComplexLanes.Count;
        var blocks = new List<SliceBlock>();
        var tiles = new List<SliceTile>();
        for (int ky = lowest; ky <= highest; ky += TileRows)
        {
            for (int kx = 0; kx <= highest; kx += lanes)
            {
                SliceBlock[] tile = new SliceBlock[TileRows];
                ulong used = 0;
                for (int row = 0; row < TileRows; row++)
                {
                    tile[row] = Block(kx, ky + row);
                    used |= (ulong)tile[row].UsedLanes << 16 * row;
                }

                if (used != 0)
                {
                    blocks.AddRange(tile);
                    tiles.Add(new(kx, ky, used));
                    Columns = Math.Max(Columns, Math.Min(kx + lanes, highest + 1));
                }
            }
        }

        Blocks = [.. blocks];
        HasOddAberrations = blocks.Exists(block => block.OddTurns != Vector<float>.Zero);
        Tiles = [.. tiles];
        TileCentres = CentresOf(Tiles);

        SliceBlock Block(int firstKx, int ky)
        {
            Span<float> even = stackalloc float[lanes], odd = stackalloc float[lanes], gains = stackalloc float[lanes];
            uint used = 0;
            for (int lane = 0, kx = firstKx; lane < lanes && kx <= highest && ky <= highest; lane++, kx++)
            {
                (double sx, double sy) = m.Apply(kx / width, ky / width);
                double s = Math.Sqrt(sx * sx + sy * sy);
                if (s * grid.WidthAngstrom <= limit && (kx > 0 || ky >= 0))
                {
                    // The Nyquist row is both +N/2 and −N/2. RELION inserts it as the one, with the other's
                    // aberrations.
                    (sx, sy) = 2 * ky == optics.BoxSize ? m.Apply(kx / width, -ky / width) : (sx, sy);
                    used |= 1u << lane;
                    even[lane] = (float)Math.IEEERemainder(Aberrations.EvenPhase(sx, sy) / Math.Tau, 1);
                    odd[lane] = optics.CtfState == CtfState.None ? 0 : (float)(Aberrations.OddPhase(sx, sy) / Math.Tau);

                    // An image's mean says nothing, since its background was subtracted.
                    double detector = meanTransfer is null || optics.DetectorTransfer is null
                        ? 1
                        : meanTransfer(s) / optics.DetectorTransfer(s);
                    gains[lane] = s == 0 ? 0 : (float)(gain * detector);
                }
            }

            return new SliceBlock(new(even), new(odd), new(gains), firstKx, ky, used);
        }
    }

    /// <summary>From a tile's first sample to its centre.</summary>
    public static Vector2 HalfTile => new Vector2(ComplexLanes.Count - 1, TileRows - 1) / 2;

    public OpticsGroup Optics { get; }

    public Aberrations Aberrations { get; }

    public bool HasOddAberrations { get; }

    /// <summary>From the image's Fourier pixels to the map's.</summary>
    public Magnification ToGrid { get; }

    /// <summary>Tile after tile, each <see cref="TileRows"/> blocks.</summary>
    public SliceBlock[] Blocks { get; }

    /// <summary>What insertion needs of the blocks, small enough to stay in the cache.</summary>
    public SliceTile[] Tiles { get; }

    /// <summary>In the image's Fourier pixels, with a lane for each tile.</summary>
    public (Vector<float> U, Vector<float> V)[] TileCentres { get; }

    /// <summary>How many kx of an image's spectrum are used.</summary>
    public int Columns { get; }

    /// <summary>A layout for each optics group, made when a particle first needs it.</summary>
    public static Lazy<SliceLayout>[] ForEach(IReadOnlyList<OpticsGroup> groups, MapGrid grid)
    {
        Func<double, double>[] transfers =
            [.. groups.Select(group => group.DetectorTransfer).OfType<Func<double, double>>()];
        Func<double, double>? mean = transfers.Length > 1 ? s => transfers.Average(transfer => transfer(s)) : null;
        return [.. groups.Select(group => new Lazy<SliceLayout>(() => new SliceLayout(group, grid, mean)))];
    }

    /// <summary>
    /// Where the image's unit frequencies lie in the map's Fourier space, on a grid with this padding.
    /// </summary>
    public (Vector3 X, Vector3 Y) Axes(Pose pose, int padding)
    {
        Rotation a = pose.ToRotation();
        return (Axis(ToGrid.M00, ToGrid.M10), Axis(ToGrid.M01, ToGrid.M11));

        Vector3 Axis(double x, double y)
        {
            Vector3D axis = padding * (x * a.Row0 + y * a.Row1);
            return new((float)axis.X, (float)axis.Y, (float)axis.Z);
        }
    }

    /// <summary>How far a sample may lie from its tile's centre, in the map's Fourier pixels.</summary>
    public double TileRadius()
    {
        (double x1, double y1) = ToGrid.Apply(HalfTile.X, HalfTile.Y);
        (double x2, double y2) = ToGrid.Apply(HalfTile.X, -HalfTile.Y);
        return Math.Max(double.Hypot(x1, y1), double.Hypot(x2, y2));
    }

    private static (Vector<float>, Vector<float>)[] CentresOf(SliceTile[] tiles)
    {
        var centres = new (Vector<float> U, Vector<float> V)[ComplexLanes.BlocksFor(tiles.Length)];
        for (int i = 0; i < tiles.Length; i++)
        {
            ref (Vector<float> U, Vector<float> V) block = ref centres[i / ComplexLanes.Count];
            block.U = block.U.WithElement(i % ComplexLanes.Count, tiles[i].FirstKx + HalfTile.X);
            block.V = block.V.WithElement(i % ComplexLanes.Count, tiles[i].FirstKy + HalfTile.Y);
        }

        return centres;
    }
}

/// <param name="Used">Sixteen bits for each row.</param>
internal readonly record struct SliceTile(int FirstKx, int FirstKy, ulong Used)
{
    public uint UsedLanes(int row) => (ushort)(Used >> 16 * row);
}

/// <summary>Consecutive kx of one image row. Bit i of <c>UsedLanes</c> says whether lane i counts.</summary>
internal readonly record struct SliceBlock(
    Vector<float> EvenTurns, Vector<float> OddTurns, Vector<float> Gain, int FirstKx, int Ky, uint UsedLanes)
{
    public Vector<float> Kx => Vector<float>.Indices + new Vector<float>(FirstKx);
}
