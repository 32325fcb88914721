using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Numerics;

/// <summary>
/// Changes a volume's sampling, either way, without storing its spectrum. <see cref="MapSpectrum"/> keeps that, to
/// filter one map many times.
/// </summary>
internal static class Resampling
{
    /// <summary>The same density over the same width in another number of voxels, times a factor.</summary>
    public static Volume Resized(Volume volume, int size, Workers workers, double factor = 1) =>
        Resized(volume, volume.Size, size, size, workers, factor);

    /// <summary>A volume as a map on a grid of the same width, with the same projections.</summary>
    public static DensityMap OnGrid(Volume volume, MapGrid grid, Workers workers) => new(
        volume.Size == grid.Size ? volume : Resized(volume, grid.Size, workers, (double)volume.Size / grid.Size),
        grid.PixelSizeAngstrom);

    /// <summary>
    /// Resizes a cube cut from the middle of a box, which is zero elsewhere and is never stored.
    /// </summary>
    /// <param name="box">The width in the cube's voxels.</param>
    /// <param name="newBox">The same width in the new voxels.</param>
    /// <param name="extent">The new cube's edge.</param>
    public static Volume Refined(Volume cube, int box, int newBox, int extent, Workers workers)
    {
        Volume inner = cube.Size > box ? cube.Reboxed(box, workers) : cube;
        Volume result = Resized(inner, box, newBox, Math.Min(extent, newBox), workers, factor: 1);
        return result.Size == extent ? result : result.Reboxed(extent, workers);
    }

    private static Volume Resized(Volume volume, int box, int size, int extent, Workers workers, double factor)
    {
        // Nyquist has no sign, so it cannot be carried over to a grid where it would need one.
        int band = (Math.Min(size, box) - 1) / 2;
        ComplexPlane[] kept = ComplexPlane.UninitialisedStack(2 * band + 1, 2 * band + 1, band + 1, workers);
        var forward = new VolumeFft(box, volume.Size, workers, maxKx: band);
        forward.Load(volume);
        forward.ReadSheets((ky, sheet) => CopyBand(sheet, kept[ky + band], band), band);

        var inverse = new VolumeFft(size, extent, workers, maxKx: band);
        inverse.WriteSheets((ky, sheet) =>
        {
            if (Math.Abs(ky) <= band)
            {
                CopyBand(kept[ky + band], sheet, band);
            }
        });
        var result = new Volume(extent, workers);
        inverse.Unload(result, (float)(factor * Math.Pow(box, -3)));
        return result;
    }

    private static void CopyBand(ComplexPlane from, ComplexPlane to, int band)
    {
        int blocks = ComplexLanes.BlocksFor(band + 1);
        for (int kz = -band; kz <= band; kz++)
        {
            Span<ComplexLanes> row = to.Row(VolumeFft.Wrapped(kz, to.Rows));
            from.Row(VolumeFft.Wrapped(kz, from.Rows))[..blocks].CopyTo(row);
            for (int kx = band + 1; kx < blocks * ComplexLanes.Count; kx++)
            {
                ComplexPlane.Set(row, kx, 0, 0);
            }
        }
    }
}
