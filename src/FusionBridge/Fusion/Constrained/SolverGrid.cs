using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>The solver's voxels: a cube of <c>Extent</c> that holds the particle, in a Fourier period of <c>Size</c>.</summary>
internal readonly record struct SolverGrid(int Size, int Extent, double PixelSizeAngstrom)
{
    /// <summary>Rows are whole vectors on every processor.</summary>
    private const int RowMultiple = 16;

    public MapGrid Period => new(Size, PixelSizeAngstrom);

    /// <summary>The largest support that leaves the cube an empty rim.</summary>
    public double MaxRadiusVoxels => Extent / 2 - 1.5;

    /// <summary>A grid with these voxels for a particle of this radius, with a period of at least that wanted.</summary>
    public static SolverGrid For(FourierSums sums, double pixelSizeAngstrom, double radiusAngstrom, double periodAngstrom)
    {
        double whole = sums.Padding * sums.Grid.WidthAngstrom;
        int size = LineFft.FastLength((int)Math.Ceiling(Math.Min(periodAngstrom, whole) / pixelSizeAngstrom - 1e-6));
        if (size * pixelSizeAngstrom > whole * (1 + 1e-6))
        {
            size = (int)(whole / pixelSizeAngstrom + 1e-6);
        }

        int extent = (int)Math.Ceiling((2 * radiusAngstrom / pixelSizeAngstrom + 3) / RowMultiple) * RowMultiple;
        return new SolverGrid(size, Math.Min(extent, size / RowMultiple * RowMultiple), pixelSizeAngstrom);
    }

    /// <summary>The scattering vector, in 1/Å, at a radius in Fourier voxels.</summary>
    public double Q(double radius) => Math.Tau * radius / Period.WidthAngstrom;
}
