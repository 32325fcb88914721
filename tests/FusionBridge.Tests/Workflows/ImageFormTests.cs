using System.Numerics.Tensors;
using System.Text.RegularExpressions;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Workflows;

/// <summary>Forms of input that show only in the images' values or in the map, from the files to the result.</summary>
public sealed class ImageFormTests : IDisposable
{
    private const int Box = 32;
    private static readonly SimulatedProject Project =
        new() { BoxSize = Box, PixelSizeAngstrom = 5, Particles = 400, ViewCapDegrees = 180, SignalToNoise = 10 };
    private readonly Scratch _scratch = new();

    public ImageFormTests() => Project.Write(_scratch.Path);

    [Theory]
    [InlineData(40, 4)]
    [InlineData(40, 5)]
    [InlineData(37, 4.5)]
    public void A_group_with_another_pixel_or_box_is_resampled(int box, double pixelSize)
    {
        // The same seed gives the same poses, so the other project's particles can stand in for all but the first.
        DensityMap clean = Reconstruct().Map;
        (Project with { BoxSize = box, PixelSizeAngstrom = pixelSize }).Write(_scratch["other"]);
        string star = File.ReadAllText(_scratch["particles.star"]);
        star = Regex.Replace(
            star, "(?m)^opticsGroup1 .*$", FormattableString.Invariant($"$0\nother 2 300 2.7 0.1 {pixelSize} {box} 2"));
        File.WriteAllText(
            _scratch["particles.star"], Regex.Replace(star, "(?m)(?<!000001)@(.*) 1 ([12])$", "@other/$1 2 $2"));

        DensityMap mixed = Reconstruct().Map;
        Assert.Equal((Box, 5), (mixed.Size, mixed.PixelSizeAngstrom));
        Assert.InRange(TruthScore.RelativeError(mixed, clean, 15), 0, 0.05);
    }

    [Fact]
    public void A_first_image_that_is_binned_does_not_shrink_the_map()
    {
        (Project with { BoxSize = 16, PixelSizeAngstrom = 10 }).Write(_scratch["other"]);
        string star = Regex.Replace(
            File.ReadAllText(_scratch["particles.star"]), "(?m)^opticsGroup1 .*$", "$0\nother 2 300 2.7 0.1 10 16 2");
        File.WriteAllText(
            _scratch["particles.star"], Regex.Replace(star, "(?m)(?<=000001)@(.*) 1 ([12])$", "@other/$1 2 $2"));

        ReconstructResult mixed = Reconstruct();
        Assert.Equal((Box, 5), (mixed.Map.Size, mixed.Map.PixelSizeAngstrom));
        Assert.Contains(mixed.Notices, notice => notice.Text.Contains("32 voxels of 5 Å"));
    }

    [Theory]
    [InlineData(40, true)]
    [InlineData(140, false)]
    public void A_diameter_that_cuts_into_the_particle_is_warned_of(double diameter, bool warned)
    {
        var options = new FuseOptions { ParticlesPath = _scratch["particles.star"], DiameterAngstrom = diameter };
        Assert.Equal(warned, FuseWorkflow.Run(options).Notices.Any(notice => notice.Text.Contains("cuts off")));
    }

    [Fact]
    public void A_few_particles_get_no_verdict_on_their_views()
    {
        (Project with { Particles = 50, ViewCapDegrees = 20 }).Write(_scratch.Path);
        FuseResult result = FuseWorkflow.Run(new FuseOptions { ParticlesPath = _scratch["particles.star"] });
        Assert.StartsWith("Too few particles", result.Summary, StringComparison.Ordinal);
    }

    [Fact]
    public void Sums_that_overflow_give_no_map()
    {
        // Each image is finite and sums to zero, but no float holds its highest frequencies.
        EditImages(pixels =>
        {
            Array.Clear(pixels);
            (pixels[3], pixels[4]) = (3e38f, -3e38f);
        });
        Assert.Contains("overflow", Assert.Throws<InputException>(Reconstruct).Message);
    }

    [Fact]
    public void An_odd_box_gives_the_molecule_about_its_centre()
    {
        SimulatedProject odd = Project with { BoxSize = 33 };
        odd.Write(_scratch.Path);
        Assert.InRange(TruthScore.RelativeError(Reconstruct().Map, odd.Truth(), 15), 0, 0.1);
    }

    [Fact]
    public void Images_with_nan_or_infinite_pixels_are_left_out_and_counted()
    {
        EditImages(pixels => (pixels[5], pixels[Box * Box + 77]) = (float.NaN, float.NegativeInfinity));
        ReconstructResult damaged = Reconstruct();
        Assert.Equal(398, damaged.Particles);
        Assert.Contains(damaged.Notices, notice => notice.Text.StartsWith("2 of 400 images", StringComparison.Ordinal));

        File.WriteAllText(
            _scratch["particles.star"],
            Regex.Replace(File.ReadAllText(_scratch["particles.star"]), "(?m)^00000[12]@.*$", ""));
        Assert.InRange(Correlation.Of(damaged.Map, Reconstruct().Map).Coefficient, 0.99999, 1.00001);
    }

    [Theory]
    [InlineData(300, 0, "times as strong")]
    [InlineData(1, 1e4, "a pixel")]
    [InlineData(1, -1e37, "a pixel")]
    [InlineData(0, 0, "blank")]
    [InlineData(0.01, 0, "times as faint")]
    public void An_image_far_outside_the_rest_is_named_and_left_out(float factor, float spike, string reason)
    {
        EditImages(pixels =>
        {
            Span<float> second = pixels.AsSpan(Box * Box, Box * Box);
            TensorPrimitives.Multiply(second, factor, second);
            second[77] += spike;
        });
        ReconstructResult screened = Reconstruct();
        Assert.Equal(399, screened.Particles);
        Assert.Matches(
            $"^1 of 400 images lie far .*: 2@.*particles.mrcs .*{reason}", Assert.Single(screened.Notices).Text);

        File.WriteAllText(
            _scratch["particles.star"],
            Regex.Replace(File.ReadAllText(_scratch["particles.star"]), "(?m)^000002@.*$", ""));
        Assert.InRange(Maps.Distance(screened.Map.Volume, Reconstruct().Map.Volume), 0, 1e-5);
    }

    [Fact]
    public void Images_on_two_grey_scales_are_all_kept_with_a_warning()
    {
        EditImages(pixels => TensorPrimitives.Multiply(
            pixels.AsSpan(0, 160 * Box * Box), 50, pixels));
        ReconstructResult mixed = Reconstruct();
        Assert.Equal(400, mixed.Particles);
        Assert.Contains("not on one grey scale", Assert.Single(mixed.Notices).Text);
    }

    [Fact]
    public void No_experimental_image_is_left_out_and_their_symmetry_holds()
    {
        ReconstructResult result = ReconstructWorkflow.Run(new()
        {
            ParticlesPath = External.Shared("data/betagal/particles.star"),
            Symmetry = "D2",
            ResolutionLimitAngstrom = 15,
        });
        Assert.Equal(1262, result.Particles);
        Assert.DoesNotContain(result.Notices, notice => notice.Text.Contains("symmetry"));
    }

    [Fact]
    public void Dark_particles_give_the_map_of_light_ones()
    {
        var options = new FuseOptions { ParticlesPath = _scratch["particles.star"] };
        FuseResult light = FuseWorkflow.Run(options);
        EditImages(pixels => TensorPrimitives.Negate<float>(pixels, pixels));
        FuseResult dark = FuseWorkflow.Run(options);
        Assert.InRange(Correlation.Of(light.EmOnly, dark.EmOnly).Coefficient, 0.9999, 1.0001);
        Assert.Equal(
            [false, true],
            new[] { light, dark }.Select(result => result.Notices.Any(notice => notice.Text.Contains("dark"))));
    }

    [Fact]
    public void A_job_too_large_for_memory_is_refused_with_a_way_out()
    {
        byte[] header = (RawMrc.Random(1, 1, 1) with { Patches = [(0, 1024), (4, 1024), (8, 400)] }).ToBytes();
        using (FileStream stack = File.Create(_scratch["particles.mrcs"]))
        {
            stack.Write(header);
            stack.SetLength(1024 + 400L * 1024 * 1024 * sizeof(float));
        }

        File.WriteAllText(
            _scratch["particles.star"],
            File.ReadAllText(_scratch["particles.star"]).Replace(" 5 32 2\n", " 0.5 1024 2\n"));
        System.Diagnostics.ProcessStartInfo start =
            Shell.Describe(Shell.Launcher, _scratch.Path, "fuse", "particles.star", "--out", "out");
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{32L << 30:X}";
        Outcome outcome = Shell.Run(start);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Matches(
            @"needs [0-9.]+ GB of memory, but .* (has|allows) [0-9.]+ GB.*\. (Add --resolution|Give it more)",
            outcome.Error);
    }

    public void Dispose() => _scratch.Dispose();

    private ReconstructResult Reconstruct() =>
        ReconstructWorkflow.Run(new ReconstructOptions { ParticlesPath = _scratch["particles.star"] });

    private void EditImages(Action<float[]> edit)
    {
        MrcGrid stack = MrcFile.Read(_scratch["particles.mrcs"], new NoticeLog());
        edit(stack.Data);
        new RawMrc(Box, Box, stack.SizeZ, stack.Data) { VoxelSize = 5 }.Save(_scratch["particles.mrcs"]);
    }
}
