using System.Numerics;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Microscopy;

public sealed class BackprojectionTests
{
    private static readonly GaussianMixture Molecule = new([
        Gaussian.Round(3, new(8, -3, 5), 4),
        Gaussian.Round(2, new(-9, 6, -2), 3.5),
        Gaussian.Round(1, new(2, 9, -10), 3.5),
    ]);

    [Theory]
    [InlineData(32)]
    [InlineData(33)]
    public void Clean_projections_give_back_the_molecule_on_its_grey_scale(int box)
    {
        Volume map = Reconstruct(Projections((box, 2.0)));

        AssertIsTheMolecule(map, new MapGrid(box, 2.0));
    }

    [Fact]
    public void Groups_with_other_pixels_and_boxes_are_resampled()
    {
        Volume map = Reconstruct(Projections((32, 2.0), (48, 1.5), (36, 2.3)));

        AssertIsTheMolecule(map, new MapGrid(32, 2.0));
    }

    [Fact]
    public void A_resolution_limit_keeps_the_grid_the_scale_and_the_coarse_shells()
    {
        ParticleSet set = Projections((48, 1.5));

        Volume limited =
            ReconstructWorkflow.Run(new ReconstructOptions { Particles = set, ResolutionLimitAngstrom = 6 }).Map.Volume;

        AssertIsTheMolecule(limited, new MapGrid(48, 1.5));
        Assert.InRange(Spectrum.Of(limited)[20, 0, 0].Magnitude, 0, 1e-6);
    }

    [Fact]
    public void The_bytes_do_not_depend_on_the_number_of_threads()
    {
        ParticleSet set = Projections((64, 1.0));

        Assert.Equal(Reconstruct(set, threads: 1).Data, Reconstruct(set, threads: 5).Data);
    }

    [Fact]
    public void An_image_with_a_NaN_is_left_out_and_counted()
    {
        ParticleSet set = Projections((32, 2.0));
        ((Rendered)set.Images!).Spoiled = 5;

        ReconstructResult result = ReconstructWorkflow.Run(new ReconstructOptions { Particles = set });

        Assert.Equal(set.Count - 1, result.Particles);
        Assert.Contains(
            result.Notices,
            notice => notice.Text.StartsWith($"1 of {set.Count} images hold NaN", StringComparison.Ordinal));
        Assert.InRange(
            Maps.Distance(result.Map.Volume, Reconstruct(set.Where(particle => particle.Image.Index != 5))), 0, 1e-5);
    }

    [Fact]
    public void The_vector_sine_is_accurate_over_many_turns()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 2000; trial++)
        {
            float turns = trial < 17 ? (trial - 8) / 8f : 400 * (random.NextSingle() - 0.5f);

            ComplexLanes phasor = LaneMath.Phasor(new Vector<float>(turns));

            Assert.Equal(double.CosPi(2.0 * turns), phasor.Re[0], 4e-7);
            Assert.Equal(double.SinPi(2.0 * turns), phasor.Im[0], 4e-7);
        }
    }

    [Theory]
    [InlineData("c1", 1)]
    [InlineData("C17", 17)]
    [InlineData("D6", 12)]
    [InlineData("T", 12)]
    [InlineData("O", 24)]
    [InlineData("I", 60)]
    [InlineData("I3", 60)]
    public void A_group_has_its_order_and_splits_into_cosets(string name, int order)
    {
        var group = PointGroup.Parse(name);

        Assert.Equal(order, group.Order);
        Assert.Equal(order, group.GridRotations.Count * group.CosetRotations.Count);
    }

    [Theory]
    [InlineData(20, 50, -130)]
    [InlineData(0, 0, 70)]
    [InlineData(40, 180, 10)]
    public void Euler_angles_survive_the_matrix(float rot, float tilt, float psi)
    {
        Rotation rotation = new Pose(rot, tilt, psi).ToRotation(), back = Pose.FromRotation(rotation).ToRotation();

        Assert.InRange((rotation.Row0 - back.Row0).Length + (rotation.Row1 - back.Row1).Length, 0, 1e-6);
    }

    [Fact]
    public void Images_after_the_first_batch_are_announced_before_they_are_read()
    {
        ParticleSet set = Projections((16, 8));
        var images = new Announced();

        Reconstruct(set with { Images = images }, threads: 1);

        // The screen reads its sample once it has the first image.
        bool[] announced = [images.WereExpected[0], .. images.WereExpected.Skip(1 + ImageScreen.SampleSize)];
        Assert.Equal(set.Count, announced.Length);
        Assert.Equal(announced.Order(), announced);
        Assert.True(announced[^1]);
    }

    private static Volume Reconstruct(ParticleSet set, int? threads = null) =>
        ReconstructWorkflow.Run(new ReconstructOptions { Particles = set, Threads = threads }).Map.Volume;

    /// <summary>
    /// No image's mean is used, so the map lacks the molecule's lowest frequencies; from shell 3 it has them all.
    /// </summary>
    private static void AssertIsTheMolecule(Volume map, MapGrid grid)
    {
        Spectrum ours = Spectrum.Of(map), truth = Spectrum.Of(BeadRenderer.Map(Molecule, grid));
        foreach ((int x, int y, int z) in new[] { (3, 0, 0), (2, -2, 1), (0, 1, 3), (-1, 3, -2), (3, 2, 2) })
        {
            Assert.InRange((ours[x, y, z] - truth[x, y, z]).Magnitude / truth[0, 0, 0].Magnitude, 0, 0.015);
        }
    }

    private static ParticleSet Projections(params (int Box, double Pixel)[] groups)
    {
        var random = new Random(5);
        OpticsGroup[] optics =
        [
            .. groups.Select(
                g => new OpticsGroup { BoxSize = g.Box, PixelSizeAngstrom = g.Pixel, CtfState = CtfState.None }),
        ];
        Particle[] particles = [.. Vector3D.EvenDirections(600).Select((view, i) => new Particle(
            new Pose(
                Degrees(Math.Atan2(view.Y, view.X)),
                Degrees(Math.Acos(view.Z)),
                360 * random.NextSingle(),
                3 * random.NextSingle(),
                -2),
            new CtfParameters(0, 0, 0),
            new ImageAddress(0, i),
            i % groups.Length,
            i / 7 % 2 + 1))];
        return new ParticleSet(optics, particles, new Rendered(particles, optics));

        static float Degrees(double radians) => (float)double.RadiansToDegrees(radians);
    }

    private sealed class Announced : IImageSource
    {
        private readonly HashSet<ImageAddress> _expected = [];

        public List<bool> WereExpected { get; } = [];

        public void Expect(ImageAddress address) => _expected.Add(address);

        public void Read(ImageAddress address, Span<float> pixels) => WereExpected.Add(_expected.Contains(address));

        public void Dispose()
        {
        }
    }

    /// <summary>Pixels hold density, as a micrograph's do, so a smaller pixel does not hold less.</summary>
    private sealed class Rendered(Particle[] particles, OpticsGroup[] optics) : IImageSource
    {
        public int? Spoiled { get; set; }

        public void Read(ImageAddress address, Span<float> pixels)
        {
            OpticsGroup group = optics[particles[address.Index].OpticsIndex];
            BeadRenderer.Project(
                Molecule, particles[address.Index].Pose, new MapGrid(group.BoxSize, group.PixelSizeAngstrom), pixels);
            foreach (ref float pixel in pixels)
            {
                pixel *= (float)Math.Pow(optics[0].PixelSizeAngstrom / group.PixelSizeAngstrom, 2);
            }

            pixels[17] = address.Index == Spoiled ? float.NaN : pixels[17];
        }

        public void Dispose()
        {
        }
    }
}
