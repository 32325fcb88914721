using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Numerics;

/// <summary>Changes a volume's sampling by cropping or padding its spectrum.</summary>
internal static class Resampling
{
    /// <summary>The same density over the same width in another number of voxels, times a factor.</summary>
    public static Volume Resized(Volume volume, int size, Workers workers, double factor = 1)
    {
        // Nyquist has no sign, so it cannot be carried over to a grid where it would need one.
        int band = (Math.Min(size, volume.Size) - 1) / 2;
        var kept = new ComplexPlane[2 * band + 1];
        var forward = new VolumeFft(volume.Size, volume.Size, workers);
        forward.Load(volume);
        forward.ReadSheets((ky, sheet) => CopyBand(sheet, kept[ky + band] = new(2 * band + 1, band + 1), band), band);

        var inverse = new VolumeFft(size, size, workers);
        inverse.WriteSheets((ky, sheet) =>
        {
            if (Math.Abs(ky) <= band)
            {
                CopyBand(kept[ky + band], sheet, band);
            }
        });
        var result = new Volume(size);
        inverse.Unload(result, (float)(factor * Math.Pow(volume.Size, -3)));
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
