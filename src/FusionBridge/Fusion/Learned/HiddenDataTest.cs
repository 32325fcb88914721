using System.Numerics;
using FusionBridge.Diagnostics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using static FusionBridge.Fusion.Learned.LearnedSettings;

namespace FusionBridge.Fusion.Learned;

/// <summary>
/// Scores the solver and the network on data that neither saw, and so finds the network's weight. It reads the sums
/// themselves: near the gap a plain map is too faint, and would count against whatever adds signal there.
/// </summary>
internal static class HiddenDataTest
{
    /// <summary>The index of the band that holds a shell; negative where the network has no say.</summary>
    public static int BandOf(int shell, MapGrid grid) =>
        (int)Math.Floor((shell / grid.WidthAngstrom - 1 / FirstAngstrom) / BandWidth);

    /// <param name="images">With nothing hidden.</param>
    /// <param name="solved">Without the cone's data. It is as wide as the sums' grid, and no finer.</param>
    /// <param name="change">The network's to that solution, on the same grid.</param>
    /// <param name="particleVolume">In Å³.</param>
    public static LearnedBand[] Score(
        SolverInput images, HiddenCone cone, Volume solved, Volume change, double particleVolume, Workers workers)
    {
        (FourierSums sums, int size) = (images.Sums, solved.Size);
        var period = new MapGrid(sums.Padding * size, sums.Grid.WidthAngstrom / size);
        var voxels = new FourierVoxels(period, sums.Padding * (size / 2 - 1), workers);
        Spectrum x = AsInSums(solved, period.Size, workers), c = AsInSums(change, period.Size, workers);
        HiddenProducts[] bands = ByBand(period, voxels.SumByShell(voxel =>
        {
            if (!cone.Contains(1 / period.WidthAngstrom * new Vector3D(voxel.X, voxel.Y, voxel.Z))
                || sums.Row(voxel.Y, voxel.Z)[voxel.X] is not { Z: > 0 } sum)
            {
                return default;
            }

            int shell = voxel.Shell / sums.Padding;
            return HiddenProducts.Of(
                new Complex(sum.X, sum.Y) / sum.Z,
                voxel.In(x),
                voxel.In(c),
                images.Statistics.Signal[shell],
                images.Statistics.Noise[shell] / sum.Z);
        }));

        // Neighbouring voxels of a spectrum agree, the more so the less of the period the particle fills.
        double independence = particleVolume / Math.Pow(period.WidthAngstrom, 3);
        double overall = Belief(Total(bands).Significance(independence), LeastOverallSignificance);
        return [.. bands.Select((own, band) =>
        {
            // A small particle has only some tens of independent values in a band, so its neighbours have a say too.
            HiddenProducts near = own + Total(bands[Math.Max(band - 1, 0)..Math.Min(band + 2, bands.Length)]);
            double belief = overall * Belief(near.Significance(independence), LeastBandSignificance);
            double weight = belief > 0 && own.Gain > 0
                ? Math.Min(belief * near.Gain / near.CC, Math.Min(2 * own.Gain / own.CC, 1))
                : 0;
            return new LearnedBand(
                FromAngstrom: Edge(band),
                ToAngstrom: Math.Max(Edge(band + 1), period.WidthAngstrom / voxels.Shells),
                SolverCorrelation: own.XY / Math.Sqrt(own.XX * own.YY),
                NetworkCorrelation: (own.XY + own.CY) / Math.Sqrt((own.XX + 2 * own.CX + own.CC) * own.YY),
                weight,
                RemainingError: weight > 0 ? 1 - weight * (2 * own.Gain - weight * own.CC) / own.Misfit : 1);
        })];

        static double Edge(int band) => 1 / (1 / FirstAngstrom + band * BandWidth);
    }

    /// <summary>Adds up the shells of each band.</summary>
    public static T[] ByBand<T>(MapGrid grid, T[] shells)
        where T : struct, IAdditionOperators<T, T, T> =>
        [.. Enumerable.Range(0, BandOf(shells.Length - 1, grid) + 1).Select(band =>
            shells.Where((_, shell) => BandOf(shell, grid) == band).Aggregate(default(T), (a, b) => a + b))];

    /// <summary>0 up to the least significance, and nearly 1 from a few times that.</summary>
    private static double Belief(double significance, double least) =>
        significance > least ? 1 - Math.Pow(least / significance, 4) : 0;

    private static HiddenProducts Total(HiddenProducts[] bands) =>
        bands.Aggregate(default(HiddenProducts), (a, b) => a + b);

    /// <summary>The D / W that a map's images would give.</summary>
    private static Spectrum AsInSums(Volume map, int period, Workers workers)
    {
        Volume weakened = map.Clone(workers);
        float[] factors = RadialProfile.Table(map, r => PlainMap.SpreadingLoss(r, period) / Math.Pow(map.Size, 2));
        RadialProfile.MultiplyAdd(weakened, factors, new float[factors.Length], workers);
        return Spectrum.Of(weakened, period, workers);
    }
}
