using System.Numerics;
using System.Numerics.Tensors;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Recovers sums from a plain map and its weights W: D is W times the map's transform. That undoes
/// <see cref="PlainMap"/> but for its cut to a sphere, which has blurred the spectrum over about two voxels.
/// </summary>
internal static class MapUnfolder
{
    /// <summary>Gives empty sums, and their core, the weights of these particles.</summary>
    public static void Weigh(ParticleSet set, PointGroup symmetry, FourierSums sums, Workers workers)
    {
        Backprojector.Insert(set, sums, workers);
        Symmetriser.Apply(symmetry, sums, workers);
    }

    /// <summary>Fills in D beside the weights that the sums and their core hold.</summary>
    /// <param name="map">As wide as the sums' grid, in any number of voxels.</param>
    /// <param name="loss">The same; it is added to the map.</param>
    public static void Unfold(Volume map, Volume loss, FourierSums sums, Workers workers)
    {
        for (FourierSums? part = sums; part is not null; part = part.Core)
        {
            Volume whole = Resized(map, part.Grid.Size, workers);
            TensorPrimitives.Add<float>(whole.Data, Resized(loss, whole.Size, workers).Data, whole.Data);
            Update(part, whole, lossPower: 1, workers, (weight, value) => new Vector3(value, 1) * weight);
        }
    }

    /// <summary>Stores a density's transform with no weight, such that interpolation gives an image's values.</summary>
    public static void Tabulate(Volume density, FourierSums table, Workers workers) =>
        Update(table, density.Clone(), lossPower: -1, workers, (_, value) => new Vector3(value, 0));

    /// <summary>The statistics of two unfolded halves, with the noise that their images had.</summary>
    public static ShellStatistics Statistics(FourierSums first, FourierSums second, Workers workers)
    {
        ShellStatistics shown = ShellStatistics.Of(first, second, symmetryOrder: 1, workers);
        double share = NoiseShare(first.Padding);
        return shown with { Noise = [.. shown.Noise.Select(noise => noise / share)] };
    }

    /// <summary>A copy in another number of voxels, with the same projections.</summary>
    public static Volume Resized(Volume volume, int size, Workers workers) =>
        size == volume.Size ? volume.Clone() : Resampling.Resized(volume, size, workers, (double)volume.Size / size);

    /// <summary>
    /// The share of the sums' noise that lies within the sphere, and so is all that a map still shows. Spreading gives
    /// the noise the same envelope as the density.
    /// </summary>
    private static double NoiseShare(int padding)
    {
        const double WholePeriod = 8.0 / 27;
        double inside = MathNet.Numerics.Integrate.OnClosedInterval(
            r => 4 * Math.PI * r * r * Math.Pow(PlainMap.SpreadingLoss(r, 1), 2), 0, 0.5 / padding);
        return inside / WholePeriod;
    }

    /// <summary>Sets each voxel from its weight and from the transform of a plain map, which is used up.</summary>
    /// <param name="lossPower">1 weakens the map as spreading does; −1 makes up for a later interpolation.</param>
    private static void Update(
        FourierSums sums, Volume map, int lossPower, Workers workers, Func<float, Vector2, Vector3> set)
    {
        // The sums hold image transforms divided by the box squared.
        double radius = map.Size / 2, scale = Math.Pow(map.Size, -2);
        float[] gain = RadialProfile.Table(
            map, r => r <= radius ? scale * Math.Pow(PlainMap.SpreadingLoss(r, sums.PaddedSize), lossPower) : 0);
        RadialProfile.MultiplyAdd(map, gain, new float[gain.Length], workers);

        var fft = new VolumeFft(sums.PaddedSize, map.Size, workers);
        fft.Load(map);
        fft.ReadSheets((ky, sheet) =>
        {
            for (int z = 0; z < sheet.Rows; z++)
            {
                Span<Vector3> row = sums.Row(ky, VolumeFft.Signed(z, sheet.Rows));
                Span<ComplexLanes> blocks = sheet.Row(z);
                for (int kx = 0; kx < row.Length; kx++)
                {
                    (int block, int lane) = Math.DivRem(kx, ComplexLanes.Count);
                    row[kx] = set(row[kx].Z, new Vector2(blocks[block].Re[lane], blocks[block].Im[lane]));
                }
            }
        });

        // No image has data at the origin.
        sums.Row(0, 0)[0] *= Vector3.UnitZ;
    }
}
