using System.Numerics;
using System.Runtime.InteropServices;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Recovers sums from a plain map and its weights W: D is W times the map's transform. That undoes
/// <see cref="PlainMap"/> but for its cut to a sphere, which has blurred the spectrum over about two voxels.
/// </summary>
internal static class MapUnfolder
{
    /// <summary>Fills in D beside the weights that the sums hold.</summary>
    /// <param name="map">On the sums' grid; it is left as it is.</param>
    public static void Unfold(Volume map, FourierSums sums, Workers workers)
    {
        Update(sums, map.Clone(), _ => 1, workers, (weight, value) => new Vector4(value, 1, 0) * weight);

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

    /// <summary>
    /// The blur mixes the noise of barely sampled voxels into their neighbours. So no voxel may weigh more than one
    /// over the mean variance 1 / W around it, which matters most along the slices of rare views.
    /// </summary>
    public static void LowerWeights(FourierSums sums, Workers workers)
    {
        workers.For(sums.PieceCount, i =>
        {
            foreach (ref Vector4 voxel in MemoryMarshal.Cast<float, Vector4>(sums.Piece(i)))
            {
                voxel.X = voxel.Z > 0 ? 1 : 0;
            }
        });

        // With D = 1 the plain map is the transform of the variances. This taper blurs them by a positive kernel.
        Update(
            sums,
            PlainMap.From(sums, workers),
            share => (1 - share) * (1 - share),
            workers,
            (weight, variance) => Vector4.UnitZ * weight / Math.Max(1, weight * variance.X));
    }

    /// <summary>Sets each voxel from its weight and from the transform of a plain map, which is used up.</summary>
    /// <param name="window">A factor on the map, by the share of the sphere's radius.</param>
    private static void Update(
        FourierSums sums, Volume map, Func<double, double> window, Workers workers, Func<float, Vector2, Vector4> set)
    {
        // The sums hold image transforms divided by the box squared.
        double radius = map.Size / 2, scale = Math.Pow(map.Size, -2);
        float[] gain = RadialProfile.Table(
            map, r => r <= radius ? scale * window(r / radius) * PlainMap.SpreadingLoss(r, sums.PaddedSize) : 0);
        RadialProfile.MultiplyAdd(map, gain, new float[gain.Length], workers);

        var fft = new VolumeFft(sums.PaddedSize, map.Size, workers);
        fft.Load(map);
        fft.ReadSheets((ky, sheet) =>
        {
            for (int z = 0; z < sheet.Rows; z++)
            {
                Span<Vector4> row = sums.Row(ky, VolumeFft.Signed(z, sheet.Rows));
                Span<ComplexLanes> blocks = sheet.Row(z);
                for (int kx = 0; kx < row.Length; kx++)
                {
                    (int block, int lane) = Math.DivRem(kx, ComplexLanes.Count);
                    row[kx] = set(row[kx].Z, new Vector2(blocks[block].Re[lane], blocks[block].Im[lane]));
                }
            }
        });
    }
}
