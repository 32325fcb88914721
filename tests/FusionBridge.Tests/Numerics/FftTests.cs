using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Tests.Numerics;

public sealed class FftTests
{
    public static TheoryData<int, int> SizesAndExtents => new()
    {
        { 1, 1 },
        { 2, 2 },
        { 3, 3 },
        { 8, 8 },
        { 15, 15 },
        { 16, 7 },
        { 22, 22 },
        { 30, 17 },
        { 37, 37 },
        { 40, 32 },
        { 48, 16 },
        { 49, 20 },
        { 64, 64 },
    };

    [Fact]
    public void A_line_of_any_length_equals_the_plain_sum()
    {
        var random = new Random(1);
        foreach (int n in Enumerable.Range(1, 70).Concat([127, 256, 360, 420, 2 * 11 * 13]))
        {
            Complex[] input =
                [.. Enumerable.Range(0, n).Select(_ => new Complex(random.NextSingle(), random.NextSingle()))];
            Span<ComplexLanes> line = input.Select(z => new ComplexLanes(new((float)z.Real), new((float)z.Imaginary)))
                .ToArray();
            Span<ComplexLanes> spare = new ComplexLanes[n];

            LineFft.OfLength(n).Forward(ref line, ref spare);

            for (int k = 0; k < n; k++)
            {
                Complex expected = input.Select((z, j) => z * Wave(j * k, n)).Aggregate(Complex.Add);
                Assert.InRange((new Complex(line[k].Re[1], line[k].Im[1]) - expected).Magnitude, 0, 1e-6 * n);
            }
        }
    }

    [Theory]
    [MemberData(nameof(SizesAndExtents))]
    public void A_volume_equals_the_plain_sum_about_its_centre(int size, int extent)
    {
        var random = new Random(size);
        Volume volume = Noise(extent, random);

        Spectrum spectrum = Spectrum.Of(volume, size);

        for (int trial = 0; trial < 12; trial++)
        {
            int[] k = [.. Enumerable.Range(0, 3).Select(_ => random.Next(-size / 2, size / 2 + 1))];
            Complex expected = 0;
            for (int i = 0; i < volume.Data.Length; i++)
            {
                int x = i % extent - volume.Centre, y = i / extent % extent - volume.Centre;
                int z = i / extent / extent - volume.Centre;
                expected += volume.Data[i] * Wave(k[0] * x + k[1] * y + k[2] * z, size);
            }

            Assert.InRange((spectrum[k[0], k[1], k[2]] - expected).Magnitude, 0, 1e-6 * Math.Pow(extent, 1.5));
        }
    }

    [Theory]
    [MemberData(nameof(SizesAndExtents))]
    public void The_inverse_undoes_the_forward_transform(int size, int extent)
    {
        Volume volume = Noise(extent, new Random(size));

        Volume back = Spectrum.Of(volume, size).ToVolume(extent);

        Assert.InRange(volume.Data.Zip(back.Data, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-6);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(21)]
    public void Parseval_holds(int size)
    {
        Volume volume = Noise(size, new Random(2));
        Spectrum spectrum = Spectrum.Of(volume);
        int[] axis = [.. Enumerable.Range(0, size).Select(spectrum.Frequency)];

        double power = axis.Sum(x => axis.Sum(y => axis.Sum(z => Math.Pow(spectrum[x, y, z].Magnitude, 2))));

        Assert.Equal(1, power / Math.Pow(size, 3) / volume.Data.Sum(v => (double)v * v), 1e-6);
    }

    [Fact]
    public void The_vector_transpose_equals_the_plain_one()
    {
        float[] source = [.. Enumerable.Range(0, 400).Select(i => (float)i)];
        float[] fast = new float[400], plain = new float[400];

        Tile.Transpose(ref source[3], 19, ref fast[1], 23);
        Tile.TransposePlainly(ref source[3], 19, ref plain[1], 23);

        Assert.Equal(plain, fast);
        Assert.Equal(source[3 + 19 * 2 + 1], fast[1 + 23 * 1 + 2]);
    }

    [Theory]
    [InlineData(40, 32)]
    [InlineData(45, 21)]
    public void Each_band_holds_its_part_of_the_whole_spectrum(int size, int extent)
    {
        const int radius = 18;
        Volume volume = Noise(extent, new Random(4));
        Spectrum whole = Spectrum.Of(volume, size);
        var fft = new BandFft(size, extent, radius, new Workers(2));

        foreach ((int first, int last) in new[] { (-radius, -5), (-4, radius) })
        {
            using BandFft.Band band = fft.Load(first, last, (z, plane) =>
                Enumerable.Range(0, extent).ToList().ForEach(y => volume.Row(y, z).CopyTo(plane.ImageRow(y))));
            band.ReadSheets(last - first + 1, (task, sheetAt) =>
            {
                (int ky, ComplexPlane sheet) = (first + task, sheetAt(first + task));
                Assert.All(InBall(radius).Where(k => k.Y == ky), k =>
                    Assert.Equal(whole[k.X, ky, k.Z], sheet[VolumeFft.Wrapped(k.Z, size), k.X]));
            });
        }
    }

    [Fact]
    public void Skipping_what_lies_outside_a_ball_changes_nothing()
    {
        const int size = 44, radius = 17;
        Spectrum spectrum = Spectrum.Of(Noise(size, new Random(5)));

        Assert.Equal(Inverse(null).Data, Inverse(radius).Data);

        Volume Inverse(int? within)
        {
            (VolumeFft fft, Volume volume) = (new(size, 20, Workers.AllCores), new(20));
            fft.WriteSheets(Write, within);
            fft.Unload(volume, 1);
            return volume;
        }

        void Write(int ky, ComplexPlane sheet) => InBall(radius).Where(k => k.Y == ky).ToList()
            .ForEach(k => sheet[VolumeFft.Wrapped(k.Z, size), k.X] = spectrum[k.X, ky, k.Z]);
    }

    [Fact]
    public void Wide_lanes_multiply_and_turn_as_complex_numbers_do()
    {
        Vector512<float> a = Vector512<float>.Indices, b = Vector512.Create(3f) - a * a;
        (WideLanes x, WideLanes y) = (new(a), new(b));

        Assert.All(Enumerable.Range(0, 8), lane =>
        {
            (Complex u, Complex v, Complex i) = (At(x), At(y), Complex.ImaginaryOne);
            Assert.Equal(u * new Complex(0.5, -2), At(x.Times(0.5f, -2)));
            Assert.Equal([u + i * v, u - i * v, u + 3 * v], [At(x.PlusI(y)), At(x.MinusI(y)), At(x.Plus(y, 3))]);
            Assert.Equal([u + v, u - v, 3 * u], [At(x + y), At(x - y), At(x * 3)]);

            Complex At(WideLanes lanes)
            {
                Vector512<float> parts = Unsafe.BitCast<WideLanes, Vector512<float>>(lanes);
                return new(parts[lane], parts[lane + 8]);
            }
        });
    }

    private static IEnumerable<(int X, int Y, int Z)> InBall(int radius) =>
        from x in Enumerable.Range(0, radius + 1)
        from y in Enumerable.Range(-radius, 2 * radius + 1)
        from z in Enumerable.Range(-radius, 2 * radius + 1)
        where x * x + y * y + z * z <= radius * radius
        select (x, y, z);

    private static Complex Wave(int phase, int period) =>
        Complex.FromPolarCoordinates(1, -2 * Math.PI * phase / period);

    private static Volume Noise(int size, Random random) =>
        new(size, [.. Enumerable.Range(0, size * size * size).Select(_ => random.NextSingle() - 0.5f)]);
}
