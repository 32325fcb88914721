using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Diagnostics;

/// <summary>What two unmasked half maps say of resolution, as a whole and in cones of 20° half-angle.</summary>
/// <param name="Frequency">Each shell's, in 1/Å.</param>
/// <param name="ResolutionAngstrom">Where the FSC first falls to 0.143, or the last shell if it never does.</param>
/// <param name="CfarRatio">The least area under a cone's FSC over the greatest, with shells weighted by k².</param>
/// <param name="Sphericity">Of the body within which the cones' FSC exceeds 0.5.</param>
/// <param name="ByDirection">The resolution in Å of the cone about each direction.</param>
internal sealed record HalfMapResolution(
    double[] Frequency,
    double[] Fsc,
    double[] BestConeFsc,
    double[] WorstConeFsc,
    double ResolutionAngstrom,
    bool ReachesLastShell,
    double BestConeAngstrom,
    double WorstConeAngstrom,
    double CfarRatio,
    double Sphericity,
    DirectionMap ByDirection)
{
    public const double Threshold = 0.143;
    private const int Pixels = 40;

    // With fewer voxels a cone's correlation is chance, and the whole shell's stands in for it.
    private const float FewestVoxels = 4;
    private static readonly double ConeCosine = double.CosPi(20.0 / 180);

    public static HalfMapResolution Of(ShellProducts products, double widthAngstrom, ViewSet views, Workers workers)
    {
        products.DiscountUnsampled(views);
        double[] whole = [1, .. products.Whole.Skip(1).Select(ShellProducts.Correlation)];
        double[][] cones = new double[Pixels * Pixels][];
        workers.For(cones.Length, pixel => cones[pixel] = Cone(DirectionMap.Direction(Pixels, pixel)));
        (double[] best, double[] worst) = (cones.MaxBy(Area)!, cones.MinBy(Area)!);
        return new HalfMapResolution(
            [.. whole.Select((_, shell) => shell / widthAngstrom)],
            whole,
            best,
            worst,
            Resolution(whole),
            ReachesLastShell: whole.All(fsc => fsc > Threshold),
            cones.Min(Resolution),
            cones.Max(Resolution),
            Area(best) > 0 ? Area(worst) / Area(best) : 0,
            WadellSphericity.Of(axis => Crossing(Cone(axis), 0.5), workers),
            new DirectionMap(Pixels, Array.ConvertAll(cones, Resolution)));

        double Resolution(double[] fsc) => widthAngstrom / Math.Max(1, Crossing(fsc, Threshold));

        double[] Cone(Vector3D axis)
        {
            Vector4[] sums = products.InCone(axis, ConeCosine);
            double[] fsc = new double[sums.Length];
            for (int shell = 0; shell < fsc.Length; shell++)
            {
                fsc[shell] = sums[shell].W < FewestVoxels ? whole[shell] : ShellProducts.Correlation(sums[shell]);
            }

            return fsc;
        }
    }

    /// <summary>The radius in shells at which the curve first falls to a level.</summary>
    private static double Crossing(double[] fsc, double level) =>
        Array.FindIndex(fsc, value => value <= level) is > 0 and int shell
        ? shell - (level - fsc[shell]) / (fsc[shell - 1] - fsc[shell])
        : fsc.Length - 1;

    private static double Area(double[] fsc)
    {
        double area = 0;
        for (int shell = 1; shell < fsc.Length && fsc[shell] > Threshold; shell++)
        {
            area += shell * shell * fsc[shell];
        }

        return area;
    }
}
