using System.Numerics;
using FusionBridge.Alignment;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Tests.Alignment;

namespace FusionBridge.Tests.Microscopy;

/// <summary>The vector kernels that fill and read the Fourier sums, against plain loops.</summary>
public sealed class SumsKernelTests
{
    private const int Box = 30;
    private static readonly MapGrid Grid = new(Box, 1.6);
    private static readonly Workers Three = new(3);

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Tiled_insertion_equals_spreading_one_sample_at_a_time(int padding)
    {
        ParticleSet set = Noise(seed: 1, count: 24);
        using var sums = new FourierSums(Grid, padding);
        var expected = new Dictionary<(int, int, int), Vector3>();

        Backprojector.Insert(set, sums, Three);

        foreach (Particle particle in set.Particles.Span)
        {
            foreach ((int kx, int ky, Complex value) in CentredSpectrum(set, particle))
            {
                Vector3D k = particle.Pose.ToRotation().Inverse() * new Vector3D(padding * kx, padding * ky, 0);
                for (int corner = 0; corner < 8; corner++)
                {
                    (int x, int y, int z) = (
                        (int)Math.Floor(k.X) + corner % 2,
                        (int)Math.Floor(k.Y) + corner / 2 % 2,
                        (int)Math.Floor(k.Z) + corner / 4);
                    double share = (1 - Math.Abs(k.X - x)) * (1 - Math.Abs(k.Y - y)) * (1 - Math.Abs(k.Z - z));
                    expected[(x, y, z)] = expected.GetValueOrDefault((x, y, z))
                        + (float)share * new Vector3((float)value.Real, (float)value.Imaginary, 1);
                }
            }
        }

        Assert.All(Voxels(sums).Where(voxel => voxel.Radius > 0 && voxel.Radius < sums.Radius - 2), voxel =>
            Assert.InRange((expected.GetValueOrDefault(voxel.K) - voxel.Value).Length(), 0, 2e-4));
    }

    [Fact]
    public void A_batch_makes_room_for_slices_that_lie_on_the_plane_of_their_mates()
    {
        // 384 slices fill a batch. Those seen along x come second, and need twice the room.
        ParticleSet set =
            Noise(seed: 6, count: 2 * 384).With((particle, i) => particle with { Pose = new(0, i / 384 * 90, 0) });
        using FourierSums together = new(Grid), first = new(Grid), second = new(Grid);

        Backprojector.Insert(set, together, Three);

        Backprojector.Insert(set with { Particles = set.Particles[..384] }, first, Three);
        Backprojector.Insert(set with { Particles = set.Particles[384..] }, second, Three);
        first.Add(second, Three);
        Assert.All(Voxels(first).Zip(Voxels(together)), pair =>
            Assert.InRange((pair.First.Value - pair.Second.Value).Length(), 0, 1e-4 * (1 + pair.First.Value.Z)));
    }

    [Fact]
    public void Voxels_come_apart_into_lanes_as_in_the_plain_loop()
    {
        Vector3[] row = [.. Enumerable.Range(0, 37).Select(i => new Vector3(i, 100 + i, 200 + i))];

        for (int kx = 0; kx < ComplexLanes.BlocksFor(row.Length) * ComplexLanes.Count; kx++)
        {
            Assert.Equal(
                new Vector4(row.ElementAtOrDefault(kx), 0),
                VoxelLanes.Of(row, kx / ComplexLanes.Count).At(kx % ComplexLanes.Count));
        }
    }

    [Fact]
    public void The_least_divisor_is_a_share_of_each_shells_mean_weight()
    {
        using FourierSums sums = SumsOf(seed: 2);

        float[] floors = PlainMap.WeightFloors(sums, Three);

        foreach (IGrouping<int, Voxel> shell in Voxels(sums).GroupBy(v => Math.Min((int)v.Radius / 2, Box / 2 - 1)))
        {
            Assert.Equal(1e-3, floors[4 * shell.Key * shell.Key] / shell.Average(voxel => voxel.Value.Z), 1e-8);
        }
    }

    [Fact]
    public void The_shells_statistics_equal_their_plain_sums()
    {
        using FourierSums first = SumsOf(seed: 3), second = SumsOf(seed: 4);

        var found = ShellStatistics.Of(first, second, symmetryOrder: 1, Three);

        foreach (int shell in new[] { 2, 7, Box / 2 })
        {
            (double difference, double product, double overlap, double weight, int count) = (0, 0, 0, 0, 0);
            foreach ((Voxel one, Voxel two) in Voxels(first).Zip(Voxels(second)))
            {
                (Vector3 a, Vector3 b) = (one.Value, two.Value);
                if ((int)(one.Radius / 2 + 0.5) == shell)
                {
                    (weight, count) = (weight + a.Z + b.Z, count + 1);
                    if (a.Z * b.Z > 1e-12)
                    {
                        (Complex u, Complex v) = (new Complex(a.X, a.Y) / a.Z, new Complex(b.X, b.Y) / b.Z);
                        double h = a.Z * b.Z / (a.Z + b.Z);
                        difference += Math.Pow(h * (u - v).Magnitude, 2);
                        (product, overlap) = (product + h * (u * Complex.Conjugate(v)).Real, overlap + h);
                    }
                }
            }

            double noise = difference / overlap / ShellStatistics.SpreadVariance;
            Assert.Equal(1, found.Noise[shell] / noise, 1e-5);
            Assert.Equal(product / overlap, found.SharedPower[shell], 1e-5 * noise);
            Assert.Equal(1, found.MeanWeight[shell] * count / weight, 1e-5);
        }
    }

    [Fact]
    public void Runs_of_like_views_hold_each_particle_once_and_span_less_than_the_tables_order()
    {
        Particle[] particles = Noise(seed: 5, count: 203).Particles.ToArray();

        int[] order = ViewBatches.Order(particles, run: 4);

        Assert.Equal(Enumerable.Range(0, particles.Length), order.Order());
        Assert.InRange(Spread(order) / Spread([.. order.Order()]), 0, 0.3);

        double Spread(int[] rows) => rows.Chunk(4).Average(run =>
            1 - Math.Abs(particles[run[0]].Pose.ViewDirection().Dot(particles[run[^1]].Pose.ViewDirection())));
    }

    private static FourierSums SumsOf(int seed)
    {
        var sums = new FourierSums(Grid);
        Backprojector.Insert(Noise(seed, count: 60), sums, Three);
        return sums;
    }

    /// <summary>The first slices lie on the axes, where whole rows or planes fall on Kx = 0.</summary>
    private static ParticleSet Noise(int seed, int count)
    {
        var random = new Random(seed);
        Pose[] special = [new(0, 0, 0), new(0, 90, 0), new(90, 90, 180), new(180, 90, 90), new(90, 180, 270)];
        Particle[] particles = [.. Enumerable.Range(0, count).Select(i => new Particle(
            i < special.Length ? special[i] : new(Up(360), Up(180), Up(360), Up(8) - 4, Up(8) - 4),
            default,
            new ImageAddress(0, i),
            OpticsIndex: 0,
            HalfSet: 1))];
        float[][] images =
            [.. particles.Select(_ => Enumerable.Range(0, Box * Box).Select(_ => Up(60) - 30).ToArray())];
        OpticsGroup optics = new() { BoxSize = Box, PixelSizeAngstrom = 1.6, CtfState = CtfState.None };
        return new ParticleSet([optics], particles, new BinnedImages([.. images]));

        float Up(float to) => to * random.NextSingle();
    }

    /// <summary>Both Friedel mates of each frequency below Nyquist, by the plain sum.</summary>
    private static IEnumerable<(int Kx, int Ky, Complex Value)> CentredSpectrum(ParticleSet set, Particle particle)
    {
        float[] pixels = new float[Box * Box];
        set.Images!.Read(particle.Image, pixels);
        double x = particle.Pose.ShiftXAngstrom / 1.6 - Box / 2, y = particle.Pose.ShiftYAngstrom / 1.6 - Box / 2;
        return
            from kx in Enumerable.Range(1 - Box / 2, Box - 1)
            from ky in Enumerable.Range(1 - Box / 2, Box - 1)
            where (kx, ky) != (0, 0)
            select (kx, ky, pixels.Select((v, i) => v * Wave(kx, ky, i)).Aggregate(Complex.Add) / (Box * Box));

        Complex Wave(int kx, int ky, int pixel) =>
            Complex.FromPolarCoordinates(1, -Math.Tau * (kx * (pixel % Box + x) + ky * (pixel / Box + y)) / Box);
    }

    private static IEnumerable<Voxel> Voxels(FourierSums sums) =>
        from y in Enumerable.Range(-sums.Radius, 2 * sums.Radius + 1)
        from z in Enumerable.Range(-sums.Radius, 2 * sums.Radius + 1)
        from voxel in sums.Row(y, z).ToArray().Index()
        select new Voxel((voxel.Index, y, z), voxel.Item);

    private sealed record Voxel((int X, int Y, int Z) K, Vector3 Value)
    {
        public double Radius => new Vector3D(K.X, K.Y, K.Z).Length;
    }
}
