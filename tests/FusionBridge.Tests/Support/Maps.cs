using System.Numerics;
using FusionBridge.Formats;
using FusionBridge.Numerics;

namespace FusionBridge.Tests.Support;

/// <summary>Plain comparisons of volumes, which share no code with the product's diagnostics.</summary>
internal static class Maps
{
    public static Volume Read(string path) => MrcFile.ReadMap(path, new NoticeLog()).Volume;

    /// <summary>|a − b| / |b|.</summary>
    public static double Distance(Volume a, Volume b) =>
        Math.Sqrt(a.Data.Zip(b.Data, (x, y) => Math.Pow(x - y, 2)).Sum() / b.Data.Sum(y => (double)y * y));

    /// <summary>The factor that best takes b to a.</summary>
    public static double Scale(Volume a, Volume b) =>
        a.Data.Zip(b.Data, (x, y) => (double)x * y).Sum() / b.Data.Sum(y => (double)y * y);

    /// <summary>The Fourier shell correlation of shells 0 to Size / 2.</summary>
    public static double[] Fsc(Volume a, Volume b)
    {
        Spectrum first = Spectrum.Of(a), second = Spectrum.Of(b);
        var sums = new Vector3D[a.Size];
        int half = (a.Size - 1) / 2;
        for (int z = -half; z <= half; z++)
        {
            for (int y = -half; y <= half; y++)
            {
                for (int x = -half; x <= half; x++)
                {
                    Complex p = first[x, y, z], q = second[x, y, z];
                    sums[(int)Math.Round(Math.Sqrt(x * x + y * y + z * z))] +=
                        new Vector3D(
                            (p * Complex.Conjugate(q)).Real, p.Magnitude * p.Magnitude, q.Magnitude * q.Magnitude);
                }
            }
        }

        return [.. sums.Take(a.Size / 2 + 1).Select(sum => sum.X / Math.Sqrt(sum.Y * sum.Z))];
    }

    /// <summary>The sum of the voxels within a ball, whose centre and radius are in Å.</summary>
    public static double Mass(DensityMap map, Vector3D centre, double radius) => map.Volume.Data.Where((_, i) =>
    {
        int size = map.Size, middle = size / 2;
        return (
            map.PixelSizeAngstrom * new Vector3D(
                i % size - middle, i / size % size - middle, i / size / size - middle) - centre).Length <= radius;
    }).Sum(value => (double)value);
}
