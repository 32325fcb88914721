using System.Globalization;
using System.Text.Json.Nodes;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Fusion.Learned;

/// <summary>A protein of 306 residues that the network never saw, and projects that show it in atomic detail.</summary>
internal static class Protein
{
    public const double AtomSigma = 1.2;

    /// <summary>Centred, in Å. The first 1,500 are two domains of strands, and the rest one of helices.</summary>
    public static Vector3D[] Atoms()
    {
        Vector3D[] atoms = [.. File.ReadLines(External.Shared("data/molecules/mpro/model.pdb"))
            .Where(line => line.StartsWith("ATOM", StringComparison.Ordinal) && line[21] == 'A')
            .Select(line => new Vector3D(Number(line[30..38]), Number(line[38..46]), Number(line[46..54])))];
        Vector3D centre = Centre(atoms);
        return [.. atoms.Select(atom => atom - centre)];

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    public static Vector3D Centre(Vector3D[] atoms) => 1.0 / atoms.Length * atoms.Aggregate((a, b) => a + b);

    public static IEnumerable<Gaussian> Beads(IEnumerable<Vector3D> atoms, double mass = 1, double sigma = AtomSigma) =>
        atoms.Select(atom => Gaussian.Round(mass, atom, sigma));

    public static SimulatedProject Project(IEnumerable<Gaussian> beads) => new()
    {
        Molecule = new(beads),
        BoxSize = 60,
        PixelSizeAngstrom = 1.5,
        Particles = 600,
        ViewCapDegrees = 35,
        SignalToNoise = 2,
        PoseErrorDegrees = 0.5,
    };

    /// <summary>The mean correlation of the shells from 10 to 4 Å, within 30° of z.</summary>
    public static double ConeCorrelation(DensityMap map, DensityMap truth)
    {
        Spectrum a = Spectrum.Of(map.Volume), b = Spectrum.Of(truth.Volume);
        return Enumerable.Range(0, map.Size / 2).Where(shell => map.WidthAngstrom / shell is <= 10 and >= 4)
            .Average(shell => Correlation(a, b, k => (int)Math.Round(k.Length) == shell && k.Z > 0.866 * k.Length));
    }

    public static double Correlation(Spectrum a, Spectrum b, Func<Vector3D, bool> where)
    {
        (double ab, double aa, double bb) = Products(a, b, where);
        return ab / Math.Sqrt(aa * bb);
    }

    /// <param name="where">Takes a frequency in Fourier voxels.</param>
    public static double Power(Spectrum a, Func<Vector3D, bool> where) => Products(a, a, where).AA;

    public static JsonNode Report(this FuseResult result, string section) =>
        JsonNode.Parse(result.ReportJson)![section]!;

    public static Volume Minus(this DensityMap a, DensityMap b) =>
        new(a.Size, [.. a.Volume.Data.Zip(b.Volume.Data, (x, y) => x - y)]);

    /// <summary>The values of the voxels whose position, in Å, passes a test.</summary>
    public static float[] Within(this DensityMap map, Func<Vector3D, bool> where) => [.. map.Volume.Data.Where((_, i) =>
    {
        int size = map.Size, middle = size / 2;
        var offset = new Vector3D(i % size - middle, i / size % size - middle, i / size / size - middle);
        return where(map.PixelSizeAngstrom * offset);
    })];

    public static double Rms(this IEnumerable<float> values) => Math.Sqrt(values.Average(v => (double)v * v));

    private static (double AB, double AA, double BB) Products(Spectrum a, Spectrum b, Func<Vector3D, bool> where)
    {
        (double ab, double aa, double bb, int half) = (0, 0, 0, (a.Size - 1) / 2);
        for (int i = 0, side = 2 * half + 1; i < side * side * side; i++)
        {
            (int x, int y, int z) = (i % side - half, i / side % side - half, i / side / side - half);
            if (where(new Vector3D(x, y, z)))
            {
                System.Numerics.Complex p = a[x, y, z], q = b[x, y, z];
                ab += p.Real * q.Real + p.Imaginary * q.Imaginary;
                (aa, bb) = (aa + p.Magnitude * p.Magnitude, bb + q.Magnitude * q.Magnitude);
            }
        }

        return (ab, aa, bb);
    }
}
