using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>The solver's voxels: a cube of <c>Extent</c> around the particle, in a period of <c>Size</c>.</summary>
internal readonly record struct SolverGrid(int Size, int Extent, double PixelSizeAngstrom)
{
    /// <summary>Rows are whole vectors on every processor.</summary>
    private const int RowMultiple = 16;

    public MapGrid Period => new(Size, PixelSizeAngstrom);

    /// <summary>The largest support that leaves the cube an empty rim.</summary>
    public double MaxRadiusVoxels => Extent / 2 - 1.5;

    /// <summary>
    /// A grid for a particle of this radius, whose voxels are those of the map in a box of another size.
    /// </summary>
    /// <param name="periodInRadii">More than 2. The sums' own period is the limit.</param>
    public static SolverGrid For(FourierSums sums, int boxSize, double radiusAngstrom, double periodInRadii)
    {
        double pixel = sums.Grid.WidthAngstrom / boxSize, radius = radiusAngstrom / pixel;
        int longest = sums.Padding * boxSize;
        int extent = Math.Min((int)Math.Ceiling((2 * radius + 3) / RowMultiple), longest / RowMultiple) * RowMultiple;
        int size = LineFft.FastLength(Math.Max((int)Math.Ceiling(periodInRadii * radius), extent));
        return new SolverGrid(Math.Min(size, longest), extent, pixel);
    }

    /// <summary>The scattering vector, in 1/Å, at a radius in Fourier voxels.</summary>
    public double Q(double radius) => Math.Tau * radius / Period.WidthAngstrom;
}
