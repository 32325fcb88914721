using FusionBridge.Numerics;
using FusionBridge.Scattering;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Reports;

/// <summary>
/// A level for each written map, in its own units. All enclose the same volume, so that no map looks better than
/// another by its contour.
/// </summary>
/// <param name="VolumeCubicAngstrom">Where the best map, filtered, exceeds half of its core's density.</param>
/// <param name="Error">The range of confidence.mrc within the sharpened map's contour.</param>
internal sealed record Contours(
    double VolumeCubicAngstrom, double Plain, double EmOnly, double? Fused, double? Sharpened, ErrorRange? Error)
{
    /// <summary>Levels are found on a lattice of at most this many voxels across, which gives volumes to 2%.</summary>
    private const int SamplesAcross = 64;

    /// <summary>The share of the box that is enclosed where no particle stands out. It is ChimeraX's default.</summary>
    private const double DefaultShare = 0.01;

    /// <summary>The share of voxels beyond each end of the colour scale, so that outliers do not flatten it.</summary>
    private const double Tail = 0.05;

    public static Contours Of(ReportInputs inputs, DensityMap filteredBest)
    {
        double volume = ParticleVolume(filteredBest);
        (int[] voxels, double volumeOfEach) = Lattice(inputs.Plain, inputs.DiameterAngstrom);
        int enclosed = Math.Clamp((int)Math.Round(volume / volumeOfEach), 1, voxels.Length);
        double? sharpened = Level(inputs.Sharpened);
        ErrorRange? range = null;
        if (inputs is { Sharpened.Volume.Data: var density, Confidence.Volume.Data: var error } && sharpened > 0)
        {
            float[] inside = [.. voxels.Where(i => density[i] >= sharpened).Select(i => error[i])];
            range = new(inside.Quantile(Tail), inside.Quantile(1 - Tail));
        }

        return new(
            volume, Level(inputs.Plain)!.Value, Level(inputs.EmOnly)!.Value, Level(inputs.Fused), sharpened, range);

        double? Level(DensityMap? map) => map is null
            ? null
            : ArrayStatistics.OrderStatisticInplace(
                Array.ConvertAll(voxels, i => map.Volume.Data[i]), voxels.Length - enclosed + 1);
    }

    private static double ParticleVolume(DensityMap map)
    {
        float[] density = map.Volume.Data;
        double voxels = Segmentation.Find(map.Volume) is { Level: var core }
            ? density.Count(value => value > core / 2)
            : DefaultShare * density.Length;
        return voxels * Math.Pow(map.PixelSizeAngstrom, 3);
    }

    /// <summary>Evenly spaced voxels within the particle's sphere, which leaves out the solvent's noise.</summary>
    private static (int[] Voxels, double VolumeOfEach) Lattice(DensityMap map, double diameterAngstrom)
    {
        int n = map.Size, centre = map.Volume.Centre;
        int radius = (int)Math.Min(diameterAngstrom / 2 / map.PixelSizeAngstrom, (n - 1) / 2);
        int step = 1 + 2 * radius / SamplesAcross;
        int[] offsets = [.. Enumerable.Range(-radius / step, 2 * (radius / step) + 1).Select(i => i * step)];
        var voxels = new List<int>();
        foreach (int z in offsets)
        {
            foreach (int y in offsets)
            {
                voxels.AddRange(offsets.Where(x => x * x + y * y + z * z <= radius * radius)
                    .Select(x => ((centre + z) * n + centre + y) * n + centre + x));
            }
        }

        return ([.. voxels], Math.Pow(step * map.PixelSizeAngstrom, 3));
    }
}

internal sealed record ErrorRange(double Low, double High);
