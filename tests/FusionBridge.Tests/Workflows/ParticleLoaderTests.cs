using System.Globalization;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Particles;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Support.TinyProject;

namespace FusionBridge.Tests.Workflows;

/// <summary>What the loader assumes where a file is silent, what options change, and particles in memory.</summary>
public sealed class ParticleLoaderTests : IDisposable
{
    private readonly TinyProject _project = new();

    [Theory]
    [InlineData(null, "4 of 4 particles have no half set")]
    [InlineData("0", "4 of 4 particles have no half set")]
    [InlineData("2", "All particles are in half set 2")]
    public void Half_sets_that_are_missing_are_drawn_evenly_and_repeatably(string? given, string notice)
    {
        string star =
            $"{Optics}{(given is null ? Rows.Without("RandomSubset") : Rows.With("RandomSubset", given))}";
        using LoadedParticles first = _project.Load(star), second = _project.Load(star);
        Assert.Equal([1, 1, 2, 2], HalfSets(first).Order());
        Assert.Equal(HalfSets(first), HalfSets(second));
        Assert.False(first.HasGivenHalfSets);
        Assert.Contains(notice, _project.Said);
    }

    [Fact]
    public void A_reconstruction_keeps_a_lone_half_set_as_relion_does()
    {
        var options = new ReconstructOptions { ParticlesPath = _project["particles.star"], Subset = 2 };
        using LoadedParticles loaded = _project.Load($"{Optics}{Rows.With("RandomSubset", "2")}", options);
        Assert.Equal([2, 2, 2, 2], HalfSets(loaded));
    }

    [Fact]
    public void A_missing_amplitude_contrast_is_assumed_aloud()
    {
        using LoadedParticles loaded = _project.Load($"{Optics.Without("AmplitudeContrast")}{Rows}");
        Assert.Equal(0.1, loaded.Set.Optics[0].AmplitudeContrast);
        Assert.Contains("0.1 is assumed", _project.Said);
    }

    [Fact]
    public void Without_ctf_columns_nothing_is_corrected()
    {
        using LoadedParticles loaded =
            _project.Load($"{Optics.Without("Voltage")}{Rows.Without("DefocusU", "DefocusV", "DefocusAngle")}");
        Assert.Equal(CtfState.None, loaded.Set.Optics[0].CtfState);
        Assert.Contains("no CTF is corrected", _project.Said);
    }

    [Theory]
    [InlineData("DefocusU", "1.5", "check their unit and sign")]
    [InlineData("DefocusU", "-15000", "check their unit and sign")]
    [InlineData("OriginXAngst", "9", "origins of 4 particles lie outside")]
    [InlineData("HelicalTubeID", "1", "filaments")]
    public void Doubtful_values_draw_a_warning(string label, string value, string warning)
    {
        _project.Load($"{Optics}{Rows.With(label, value)}").Dispose();
        Assert.Contains(warning, _project.Said);
    }

    [Theory]
    [InlineData("no origins", "OriginXAngst", "OriginYAngst")]
    [InlineData("no rlnDefocusAngle", "DefocusAngle")]
    public void Columns_that_are_taken_for_zero_draw_a_warning(string warning, params string[] labels)
    {
        _project.Load($"{Optics}{Rows.Without(labels)}").Dispose();
        Assert.Contains(warning, Assert.Single(_project.Notices.Entries, n => n.Level == NoticeLevel.Warning).Text);
    }

    [Fact]
    public void Ctf_values_that_the_particles_lack_come_from_their_optics_group()
    {
        StarText optics = (Optics with { Rows = ["2 2.0 8 200 1.4 0.07", Optics.Rows[0]] })
            .With("PhaseShift", "90", "45").With("CtfBfactor", "30").With("CtfScalefactor", "0.5")
            .With("DefocusU", "7000", "8000").With("DefocusAngle", "11");
        StarText rows = Rows.With("OpticsGroup", "1", "2");

        Assert.Equal([new(15000, 14000, 45, 45, 30, 0.5f), new(16000, 15500, -10, 90, 30, 0.5f)], Ctfs(optics, rows));
        rows = rows.Without("DefocusU", "DefocusV", "DefocusAngle");
        Assert.Equal([new(8000, 8000, 11, 45, 30, 0.5f), new(7000, 7000, 11, 90, 30, 0.5f)], Ctfs(optics, rows));
        Assert.Equal(6000, Ctfs(optics.With("DefocusV", "6000"), rows)[0].DefocusVAngstrom);
        Assert.Empty(_project.Notices.Entries);
        Assert.Contains("rlnPhaseShift is 1000000", _project.Refusal($"{optics.With("PhaseShift", "1e6")}{rows}"));

        CtfParameters[] Ctfs(StarText groups, StarText particles)
        {
            using LoadedParticles loaded = _project.Load($"{groups}{particles}");
            return [.. loaded.Set.Particles.ToArray().Take(2).Select(particle => particle.Ctf)];
        }
    }

    [Fact]
    public void A_missing_pixel_size_comes_from_the_option_or_a_believable_header()
    {
        string star = $"{Legacy.Without("DetectorPixelSize", "Magnification")}";
        AssertClean(_project.Load(star));
        Assert.Contains("taken from their images' header", _project.Said);

        (Stacks[0] with { VoxelSize = 1 }).Save(_project["Extract/a.mrcs"]);
        Assert.Contains("PixelSizeAngstrom", _project.Refusal(star));
        AssertClean(_project.Load(star, _project.Options with { PixelSizeAngstrom = 2 }));
    }

    [Fact]
    public void A_corrected_pixel_size_keeps_the_origins_on_their_pixels() =>
        AssertClean(
            _project.Load($"{Legacy.With("Magnification", "50000")}", _project.Options with { PixelSizeAngstrom = 2 }));

    [Fact]
    public void Phase_flipping_comes_from_the_option_or_the_file()
    {
        using LoadedParticles byOption = _project.Load(Clean, _project.Options with { PhaseFlipped = true });
        using LoadedParticles byFile = _project.Load($"{Optics.With("CtfDataArePhaseFlipped", "1")}{Rows}");
        Assert.All([byOption, byFile], loaded => Assert.Equal(CtfState.PhaseFlipped, loaded.Set.Optics[0].CtfState));
    }

    [Fact]
    public void Detectors_that_differ_bring_their_mtf()
    {
        _project.Write("k2.star", $"{new StarText("mtf", "ResolutionInversePixel MtfValue", ["0 1", "0.5 0.6"])}");
        StarText optics = (
            Optics with { Rows = [Optics.Rows[0], "2 2.0 8 200 1.4 0.07"] }).With("MicrographOriginalPixelSize", "0.5");
        string star = $"{optics.With("MtfFileName", "k2.star", "f3.star")}{Rows.With("OpticsGroup", "1", "2")}";
        using LoadedParticles lacking = _project.Load(star);
        Assert.All(lacking.Set.Optics, group => Assert.Null(group.DetectorTransfer));
        Assert.Contains("\"f3.star\" was not found", _project.Said);

        _project.Write("f3.star", $"{new StarText("mtf", "ResolutionInversePixel MtfValue", ["0 1", "0.5 0.2"])}");
        using LoadedParticles loaded = _project.Load(star);
        Assert.Equal([0.9, 0.8], loaded.Set.Optics.Select(group => Math.Round(group.DetectorTransfer!(0.25), 9)));
    }

    [Fact]
    public void Without_images_no_stack_need_exist()
    {
        Directory.Delete(_project["Extract"], recursive: true);
        _project.Write("particles.star", $"{Legacy}");
        string half = RawMrc.Random(Box, Box, Box).Save(_project["half.mrc"]);
        using LoadedParticles loaded =
            ParticleLoader.Load(_project.Options with { HalfMaps = new(half, half) }, false, _project.Notices);
        Assert.Equal(CleanParticles, loaded.Set.Particles.ToArray());
        Assert.Equal((Box, null), (loaded.Set.BoxSize, loaded.Set.Images));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Tables_in_memory_are_read_as_files_are(bool flat)
    {
        ParticleTables tables = flat ? new(Columns(Legacy)) : new(Columns(Rows), Columns(Optics));
        FuseOptions options = tables.Into(_project.Options, _project.Notices);
        using IImageSource images = options.Particles!.Images!;
        AssertClean(_project.Load(options));
    }

    [Fact]
    public void Images_in_memory_stay_with_their_rows_when_a_class_is_chosen()
    {
        using var images = new StackImageSource([]);
        var tables = new ParticleTables(
            Columns(Legacy.With("ClassNumber", "1", "2", "1", "2")))
        { Images = new(images, 4, Box) };
        using LoadedParticles loaded =
            _project.Load(tables.Into(_project.Options with { ClassNumber = 2 }, _project.Notices));
        Assert.Equal([new(0, 1), new(0, 3)], loaded.Set.Particles.ToArray().Select(particle => particle.Image));
        Assert.Throws<InputException>(
            () => (tables with { Images = new(images, 3, Box) }).Into(_project.Options, _project.Notices));
    }

    [Fact]
    public void A_set_in_memory_is_checked_and_left_unchanged()
    {
        Particle[] particles = [.. CleanParticles.Select(particle => particle with { HalfSet = 0 })];
        var set = new ParticleSet([new OpticsGroup { BoxSize = Box, PixelSizeAngstrom = 2 }], particles, null);
        Assert.Equal([1, 1, 2, 2], HalfSets(Load(set)).Order());
        Assert.All(particles, particle => Assert.Equal(0, particle.HalfSet));

        particles[2] = particles[2] with { Pose = new(float.NaN, 0, 0) };
        Assert.Contains("particle 3: rlnAngleRot is NaN", Assert.Throws<InputException>(() => Load(set)).Message);
        particles[1] = particles[1] with { OpticsIndex = 1 };
        Assert.Contains("particle 2: Its optics index", Assert.Throws<InputException>(() => Load(set)).Message);
        Assert.Throws<InputException>(() => Load(set with { Optics = [set.Optics[0] with { BoxSize = 5000 }] }));
        Assert.Throws<InputException>(() => Load(set with { Particles = default }));

        LoadedParticles Load(ParticleSet given) =>
            ParticleLoader.Load(new FuseOptions { Particles = given }, false, _project.Notices);
    }

    public void Dispose() => _project.Dispose();

    private static int[] HalfSets(LoadedParticles loaded) =>
        [.. loaded.Set.Particles.ToArray().Select(particle => particle.HalfSet)];

    private static ColumnTable Columns(StarText table) => table.Labels.Split(' ')
        .Aggregate(new ColumnTable(), (columns, label) =>
        label == "ImageName"
            ? columns.Add($"rln{label}", table.Column(label))
            : columns.Add(
                $"_rln{label}",
                [.. table.Column(label).Select(text => double.Parse(text, CultureInfo.InvariantCulture))]));
}
