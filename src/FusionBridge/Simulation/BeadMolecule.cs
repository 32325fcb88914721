using System.ComponentModel;
using FusionBridge.Numerics;

namespace FusionBridge.Simulation;

/// <summary>
/// Made-up molecules: Gaussian beads the size of amino acids, packed at a protein's density into lobes.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class BeadMolecule
{
    private const double BeadVolume = 135, BeadSigma = 2.4, LeastGap = 4.2;

    /// <summary>A lopsided molecule of three lobes and about 100 kDa, at most 110 Å long. Lengths are in Å.</summary>
    public static GaussianMixture Lopsided(int seed = 1) => new([
        .. Lobe(new(-12, -4, -8), 24, 1, seed),
        .. Lobe(new(22, 8, 4), 19, 1, seed + 1),
        .. Lobe(new(-6, 16, 26), 16, 1, seed + 2),
    ]);

    /// <summary>A ball of beads, each with this occupancy.</summary>
    public static IEnumerable<Gaussian> Lobe(Vector3D centre, double radiusAngstrom, double occupancy, int seed)
    {
        var random = new Random(seed);
        var beads = new List<Vector3D>();
        double wanted = 4 * Math.PI / 3 * Math.Pow(radiusAngstrom, 3) / BeadVolume;
        while (beads.Count < wanted)
        {
            Vector3D bead = radiusAngstrom * new Vector3D(Coordinate(), Coordinate(), Coordinate());
            if (bead.Length <= radiusAngstrom && beads.TrueForAll(other => (other - bead).Length >= LeastGap))
            {
                beads.Add(bead);
            }
        }

        return beads.Select(bead => Gaussian.Round(occupancy * (0.5 + random.NextDouble()), centre + bead, BeadSigma))
            .ToArray();

        double Coordinate() => 2 * random.NextDouble() - 1;
    }
}
