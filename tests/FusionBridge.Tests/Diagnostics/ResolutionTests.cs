using System.Numerics;
using FusionBridge.Diagnostics;
using FusionBridge.Numerics;
using MathNet.Numerics.Distributions;

namespace FusionBridge.Tests.Diagnostics;

public sealed class ResolutionTests
{
    private const int Size = 64;
    private static readonly ViewSet Even = Views.Between(0, 180).ToViewSet();

    [Theory]
    [InlineData(20)]
    [InlineData(21)]
    public void Shell_sums_are_those_of_a_plain_loop_over_every_frequency(int size)
    {
        (Spectrum a, Spectrum b) = (Noise(size, 1), Noise(size, 2));
        double[,] expected = new double[size, 3];
        IEnumerable<(int, int, int)> mates = Frequencies(size).Where(k => k.X > 0).Select(k => (-k.X, -k.Y, -k.Z));
        foreach ((int x, int y, int z) in Frequencies(size).Concat(mates))
        {
            int shell = (int)Math.Round(Math.Sqrt(x * x + y * y + z * z));
            expected[shell, 0] += (a[x, y, z] * Complex.Conjugate(b[x, y, z])).Real;
            expected[shell, 1] += Math.Pow(a[x, y, z].Magnitude, 2);
            expected[shell, 2] += Math.Pow(b[x, y, z].Magnitude, 2);
        }

        Vector4[] sums = new ShellProducts(a, b, (size + 1) / 2, Workers.AllCores).Whole;

        Assert.Equal(sums, new ShellProducts(a, b, sums.Length, new Workers(1)).Whole);
        for (int shell = 1; shell < (size + 1) / 2; shell++)
        {
            Assert.Equal(
                expected[shell, 0] / Math.Sqrt(expected[shell, 1] * expected[shell, 2]),
                ShellProducts.Correlation(sums[shell]),
                1e-5);
        }
    }

    [Fact]
    public void Halves_that_agree_within_a_ball_are_even()
    {
        HalfMapResolution result = Halves((x, y, z) => x * x + y * y + z * z < 20.5 * 20.5, Even);

        Assert.Equal(2.0 * Size / 20.9, result.ResolutionAngstrom, 0.05);
        Assert.False(result.ReachesLastShell);
        Assert.InRange(result.CfarRatio, 0.9, 1);
        Assert.InRange(result.Sphericity, 0.99, 1);
    }

    [Fact]
    public void Halves_that_agree_within_a_lens_are_worst_along_its_axis()
    {
        HalfMapResolution result = Halves((x, y, z) => 9 * x * x + y * y + z * z < 27 * 27, Even);
        double Along(Vector3D axis) =>
            result.ByDirection.Values[DirectionMap.PixelOf(result.ByDirection.Size, axis)!.Value];

        Assert.Equal(2.0 * Size / 10, Along(new(1, 0, 0)), 2.0);
        Assert.Equal(2.0 * Size / 27, Along(new(0, 0, 1)), 0.3);
        Assert.InRange(result.CfarRatio, 0.03, 0.12);
        Assert.InRange(result.Sphericity, 0.75, 0.88);
    }

    [Fact]
    public void Agreement_where_no_slice_passes_is_no_resolution()
    {
        HalfMapResolution result = Halves((_, _, _) => true, Views.Between(0, 10).ToViewSet());

        Assert.True(result.ReachesLastShell);
        Assert.InRange(result.WorstConeAngstrom, 40, 128);
        Assert.InRange(result.CfarRatio, 0, 0.01);
    }

    [Fact]
    public void Sphericity_matches_the_closed_form_for_a_spheroid()
    {
        double eccentricity =
            Math.Sqrt(0.75), area = 2 * Math.PI * (1 + 0.25 / eccentricity * Math.Atanh(eccentricity));

        double found = WadellSphericity.Of(u => 1 / Math.Sqrt(u.X * u.X + u.Y * u.Y + 4 * u.Z * u.Z), Workers.AllCores);

        Assert.Equal(Math.Cbrt(Math.PI * Math.Pow(4 * Math.PI, 2)) / area, found, 0.004);
    }

    [Fact]
    public void CorMap_gives_the_chance_that_counting_all_tosses_gives()
    {
        Assert.Equal(0.2724609375, CorMap.Chance(12, 5), 1e-14);
        Assert.InRange(CorMap.Chance(5000, 200), 1e-58, 1e-56);

        int[] longest = [.. Enumerable.Range(0, 1 << 10)
            .Select(bits => CorMap.Of([.. Enumerable.Range(0, 10).Select(i => (bits >> i) % 2 - 0.5)]).LongestRun)];
        for (int run = 1; run <= 10; run++)
        {
            Assert.Equal(longest.Average(found => found >= run ? 1 : 0), CorMap.Chance(10, run), 1e-14);
        }
    }

    private static HalfMapResolution Halves(Func<int, int, int, bool> agree, ViewSet views)
    {
        (Spectrum first, Spectrum second) = (Noise(Size, 1), Noise(Size, 2));
        foreach ((int x, int y, int z) in Frequencies(Size).Where(k => agree(k.X, k.Y, k.Z)))
        {
            second[x, y, z] = first[x, y, z];
        }

        return HalfMapResolution.Of(new(first, second, Size / 2, Workers.AllCores), 2 * Size, views, Workers.AllCores);
    }

    private static IEnumerable<(int X, int Y, int Z)> Frequencies(int size)
    {
        int band = (size - 1) / 2;
        IEnumerable<int> signed = Enumerable.Range(-band, 2 * band + 1);
        return from x in Enumerable.Range(0, band + 1) from y in signed from z in signed select (x, y, z);
    }

    private static Spectrum Noise(int size, int seed) =>
        Spectrum.Of(
            new Volume(
                size,
                [.. Normal.Samples(new Random(seed), 0, 1).Take(size * size * size).Select(value => (float)value)]));
}
