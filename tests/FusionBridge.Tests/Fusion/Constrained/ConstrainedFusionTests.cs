using System.Text.Json.Nodes;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Fusion.Constrained;

/// <summary>The default method as a user meets it, on made-up molecules whose truth is known.</summary>
public sealed class ConstrainedFusionTests
{
    private static readonly SimulatedProject Small = new() { BoxSize = 48, PixelSizeAngstrom = 3.4, Particles = 1500 };

    [Fact]
    public void Narrow_views_are_corrected_and_the_curve_adds_to_that()
    {
        SimulatedProject project = Small with { ViewCapDegrees = 6, SignalToNoise = 0.02 };

        FuseResult result = Fuse(project);

        double[] errors = [.. new[] { result.Plain, result.EmOnly, result.Fused! }.Select(map => Error(map, project))];
        Assert.InRange(errors[1], 0, 0.6 * errors[0]);
        Assert.InRange(errors[2], 0, 0.95 * errors[1]);
    }

    [Fact]
    public void Even_views_keep_the_grey_scale_and_leave_the_curve_no_room()
    {
        SimulatedProject project = Small with { ViewCapDegrees = 180 };

        FuseResult result = Fuse(project);

        Assert.Equal(1, Maps.Scale(result.EmOnly.Volume, project.Truth().Volume), 0.05);
        Assert.InRange(Error(result.EmOnly, project), 0, Error(result.Plain, project));
        Assert.InRange(Maps.Distance(result.Fused!.Volume, result.EmOnly.Volume), 0, 0.01);
        Assert.InRange((double)Solver(result)["curve_room"]!, 0, 0.05);
        Assert.NotSame(result.EmOnly.Volume.Data, result.Fused.Volume.Data);
    }

    [Theory]
    [InlineData(180, 0.05, 0.26, 0.33)]
    [InlineData(30, 0.05, 0.24, 0.33)]
    [InlineData(12, 0.02, 0.2, 0.36)]
    public void A_domain_at_thirty_percent_occupancy_stays(double cap, double signalToNoise, double least, double most)
    {
        Vector3D body = new(-14, 0, 0), domain = new(38, 6, 10);
        Gaussian[] main = [.. BeadMolecule.Lobe(body, 28, 1, seed: 1)];
        Gaussian[] weak = [.. BeadMolecule.Lobe(domain, 17, 0.3, seed: 2)];
        SimulatedProject project =
            Small with { Molecule = new([.. main, .. weak]), ViewCapDegrees = cap, SignalToNoise = signalToNoise };

        FuseResult result = Fuse(project);

        foreach (DensityMap map in new[] { result.EmOnly, result.Fused! })
        {
            double occupancy = 0.3 * Maps.Mass(map, domain, 23) / weak.Sum(bead => bead.Mass) / (
                Maps.Mass(map, body, 33) / main.Sum(bead => bead.Mass));
            Assert.InRange(occupancy, least, most);
        }
    }

    [Fact]
    public void Very_noisy_images_still_give_a_compact_particle_that_its_curve_fits()
    {
        SimulatedProject project = Small with { ViewCapDegrees = 15, SignalToNoise = 0.001, Particles = 600 };

        FuseResult result = Fuse(project);

        Assert.True(result.CurveCompatible);
        Assert.InRange(Maps.Mass(result.EmOnly, default, 56) / Maps.Mass(result.EmOnly, default, 200), 0.95, 1);
        Assert.InRange(Error(result.EmOnly, project), 0, 0.6 * Error(result.Plain, project));
    }

    [Theory]
    [InlineData("D2", 1e-6)]
    [InlineData("C3", 0.02)]
    public void The_map_has_the_symmetry(string name, double tolerance)
    {
        var group = PointGroup.Parse(name);
        Gaussian[] unit = [.. BeadMolecule.Lobe(new(22, 12, 11), 17, 1, seed: 3)];
        SimulatedProject project = Small with
        {
            Molecule = new(
                group.Rotations.SelectMany(
                    rotation => unit.Select(bead => bead with { Centre = rotation * bead.Centre }))),
            Particles = 600,
        };

        FuseResult result = Fuse(project, new FuseOptions { Symmetry = name });

        // Blurring first keeps this check's own interpolation out of the figure.
        Volume smooth = GaussianBlur.Of(result.Fused!.Volume, 2, Workers.AllCores);
        Assert.InRange(
            Maps.Distance(VolumeSampling.Averaged(smooth, group.Rotations, Workers.AllCores), smooth), 0, tolerance);
        Assert.InRange(Error(result.Fused, project), 0, 0.5 * Error(result.Plain, project));
    }

    [Fact]
    public void Small_pixels_are_solved_to_their_full_resolution_with_the_same_bytes_on_any_threads()
    {
        var project = new SimulatedProject
        {
            Molecule = new(
                BeadMolecule.Lobe(new(3, -2, 4), 24, 1, seed: 4).Select(
                    bead => Gaussian.Round(bead.Mass, bead.Centre, 1.3))),
            BoxSize = 63,
            PixelSizeAngstrom = 1.5,
            Particles = 1000,
            ViewCapDegrees = 40,
            SignalToNoise = 0.2,
            PoseErrorDegrees = 0.5,
        };

        FuseResult result = Fuse(project, new FuseOptions { Threads = 1 });

        double[] plain = Maps.Fsc(result.Plain.Volume, project.Truth().Volume);
        double[] fused = Maps.Fsc(result.Fused!.Volume, project.Truth().Volume);
        Assert.All(Enumerable.Range(1, 28), shell => Assert.InRange(fused[shell], plain[shell], 1));
        Assert.True((int)Solver(result)["grids"]! > 1);
        Assert.Equal(result.Fused.Volume.Data, Fuse(project, new FuseOptions { Threads = 3 }).Fused!.Volume.Data);
    }

    [Fact]
    public void The_extent_is_found_and_a_diameter_or_a_mask_overrides_it()
    {
        SimulatedProject project = Small with
        {
            Molecule = new(BeadMolecule.Lobe(default, 26, 1, seed: 5)),
            ViewCapDegrees = 40,
            Particles = 600,
        };
        using var folder = new Scratch();
        var mask = new Volume(48);
        mask.Data.AsSpan(0, 24 * 48 * 48).Fill(1);
        AtomicFile.Write(folder["mask.mrc"], stream => MrcFile.Write(stream, new DensityMap(mask, 3.4)));

        FuseResult found = Fuse(project, curve: false);
        FuseResult cut = Fuse(project, new FuseOptions { DiameterAngstrom = 40 }, curve: false);
        FuseResult halved = Fuse(project, new FuseOptions { MaskPath = folder["mask.mrc"] }, curve: false);

        Assert.InRange((double)Solver(found)["diameter_angstrom"]!, 60, 100);
        Assert.Null(found.Fused);
        Assert.True(
            Maps.Mass(cut.EmOnly, default, 20.1) is > 0 and var inside
                && inside == Maps.Mass(cut.EmOnly, default, 200));
        Assert.Equal(0, halved.EmOnly.Volume.Data.Skip(25 * 48 * 48).Max());
        Assert.True(halved.EmOnly.Volume.Data.Max() > 0);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1e-5)]
    [InlineData(1e5)]
    public void Contrast_and_grey_scale_of_the_images_do_not_matter(float factor)
    {
        using var folder = new Scratch();
        (Small with { ViewCapDegrees = 25, Particles = 500 }).Write(folder.Path);
        using LoadedParticles loaded =
            ParticleLoader.Load(new FuseOptions { ParticlesPath = folder["particles.star"] }, true, new NoticeLog());

        FuseResult clean = FuseWorkflow.Run(new FuseOptions { Particles = loaded.Set });
        FuseResult scaled = FuseWorkflow.Run(
            new FuseOptions { Particles = loaded.Set with { Images = new Scaled(loaded.Set.Images!, factor) } });

        Volume back = new(48, [.. scaled.EmOnly.Volume.Data.Select(value => value / Math.Abs(factor))]);
        Assert.InRange(Maps.Distance(back, clean.EmOnly.Volume), 0, 1e-3);
        Assert.Equal(factor < 0, scaled.Notices.Any(notice => notice.Text.Contains("dark", StringComparison.Ordinal)));
    }

    private static double Error(DensityMap map, SimulatedProject project) =>
        TruthScore.RelativeError(map, project.Truth(), 20);

    private static JsonNode Solver(FuseResult result) => JsonNode.Parse(result.ReportJson)!["solver"]!;

    private static FuseResult Fuse(SimulatedProject project, FuseOptions? options = null, bool curve = true)
    {
        using var folder = new Scratch();
        project.Write(folder.Path);
        return FuseWorkflow.Run(
            (options ?? new()) with
            {
                ParticlesPath = folder["particles.star"],
                CurvePath = curve ? folder["saxs.dat"] : null,
            });
    }

    private sealed class Scaled(IImageSource images, float factor) : IImageSource
    {
        public void Read(ImageAddress address, Span<float> pixels)
        {
            images.Read(address, pixels);
            System.Numerics.Tensors.TensorPrimitives.Multiply(pixels, factor, pixels);
        }

        public void Dispose()
        {
        }
    }
}
