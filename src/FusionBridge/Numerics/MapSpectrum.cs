using System.Numerics;

namespace FusionBridge.Numerics;

/// <summary>
/// A map's spectrum, from which several coarser or smoother maps are cut for the price of one transform. To
/// resize a volume once, <see cref="Resampling"/> needs less memory: it never stores the spectrum.
/// </summary>
internal sealed record MapSpectrum(Spectrum Spectrum, double PixelSizeAngstrom, Workers Workers)
{
    public double WidthAngstrom => Spectrum.Size * PixelSizeAngstrom;

    public static MapSpectrum Of(DensityMap map, Workers workers) =>
        new(Spectrum.Of(map.Volume, workers), map.PixelSizeAngstrom, workers);

    /// <summary>The least multiple of 8 that spans this width with voxels no larger than these.</summary>
    public static int SizeFor(double widthAngstrom, double pixelSizeAngstrom) =>
        8 * (int)Math.Clamp(Math.Ceiling(widthAngstrom / pixelSizeAngstrom / 8), 1, 1 << 20);

    /// <summary>The map in at most this many voxels a side, with their sum kept.</summary>
    /// <param name="gain">A factor on the amplitudes, by q in 1/Å.</param>
    public DensityMap Resized(int size, Func<double, double>? gain = null)
    {
        size = Math.Min(size, Spectrum.Size);
        int band = (size - 1) / 2, lanes = ComplexLanes.Count;
        float[] gains = new float[3 * band * band + 1];
        for (int square = 0; square < gains.Length; square++)
        {
            gains[square] = (float)(gain?.Invoke(2 * Math.PI * Math.Sqrt(square) / WidthAngstrom) ?? 1);
        }

        var cropped = new Spectrum(size, Workers);
        Workers.For(2 * band + 1, () => new float[ComplexLanes.BlocksFor(band + 1) * lanes], (plane, factors) =>
        {
            for (int kz = plane - band, ky = -band; ky <= band; ky++)
            {
                for (int kx = 0; kx <= band; kx++)
                {
                    factors[kx] = gains[kx * kx + ky * ky + kz * kz];
                }

                Span<ComplexLanes> from = Spectrum.Row(ky, kz), to = cropped.Row(ky, kz);
                for (int block = 0; block * lanes < factors.Length; block++)
                {
                    to[block] = from[block] * new Vector<float>(factors, block * lanes);
                }
            }
        });
        return new DensityMap(cropped.ToVolume(Workers), WidthAngstrom / size);
    }

    /// <summary>The same, blurred by a Gaussian.</summary>
    public DensityMap Blurred(int size, double sigmaAngstrom) =>
        Resized(size, q => Math.Exp(-Math.Pow(q * sigmaAngstrom, 2) / 2));
}
