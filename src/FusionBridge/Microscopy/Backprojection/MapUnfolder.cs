using System.Numerics;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Recovers the sums D from a plain map and its weights W, as W times the map's transform. It undoes
/// <see cref="PlainMap"/> but for the cut to a sphere, which has blurred the spectrum over about two voxels.
/// </summary>
/// <remarks>
/// That blur is left in. Undoing it needs the exact edge of the sampled region, and relion_refine, which spreads each
/// particle over all its likely poses, samples more than the poses in its table say.
/// </remarks>
internal static class MapUnfolder
{
    /// <summary>Fills in D beside the weights that the sums already hold.</summary>
    /// <param name="map">On the sums' grid; it is left as it is.</param>
    public static void Unfold(Volume map, FourierSums sums, Workers workers)
    {
        // The sums hold image transforms divided by the box squared.
        Volume spread = map.Clone();
        float[] gain = RadialProfile.Table(
            map, r => r <= map.Size / 2 ? PlainMap.SpreadingLoss(r, sums.PaddedSize) / map.Size / map.Size : 0);
        RadialProfile.MultiplyAdd(spread, gain, new float[gain.Length], workers);

        var fft = new VolumeFft(sums.PaddedSize, map.Size, workers);
        fft.Load(spread);
        fft.ReadSheets((ky, sheet) =>
        {
            for (int z = 0; z < sheet.Rows; z++)
            {
                Span<Vector4> row = sums.Row(ky, VolumeFft.Signed(z, sheet.Rows));
                Span<ComplexLanes> blocks = sheet.Row(z);
                for (int kx = 0; kx < row.Length; kx++)
                {
                    (int block, int lane) = Math.DivRem(kx, ComplexLanes.Count);
                    row[kx] = new Vector4(blocks[block].Re[lane], blocks[block].Im[lane], 1, 0) * row[kx].Z;
                }
            }
        });

        // No image has data at the origin.
        sums.Row(0, 0)[0] *= Vector4.UnitZ;
    }

    /// <summary>
    /// The share of the sums' noise that lies within the sphere, and so is all that a map still shows. Spreading gives
    /// the noise the same envelope as the density.
    /// </summary>
    public static double NoiseShare(int padding)
    {
        const double WholePeriod = 8.0 / 27;
        double inside = MathNet.Numerics.Integrate.OnClosedInterval(
            r => 4 * Math.PI * r * r * Math.Pow(PlainMap.SpreadingLoss(r, 1), 2), 0, 0.5 / padding);
        return inside / WholePeriod;
    }
}
