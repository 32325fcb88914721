using FusionBridge.Formats;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Support.TinyProject;

namespace FusionBridge.Tests.Workflows;

/// <summary>Rows that show one particle end in one half set. The project's own half sets are 1, 2, 2 and 1.</summary>
public sealed class ImageCopiesTests : IDisposable
{
    private readonly TinyProject _project = new();

    [Theory]
    [InlineData("000001@Extract/a.mrcs")]
    [InlineData("1@./Extract/../Extract//a.mrcs:mrcs")]
    [InlineData("1@Link/a.mrcs")]
    [InlineData("1@{0}/Extract/a.mrcs")]
    public void An_image_is_known_however_its_name_is_spelt(string name)
    {
        Directory.CreateSymbolicLink(_project["Link"], _project["Extract"]);
        string star = Clean.Replace("000003@Extract/b.mrcs", string.Format(null, name, _project.Path));
        using LoadedParticles loaded = _project.Load(star);
        Assert.Equal([1, 2, 1, 1], HalfSets(loaded));
        Assert.Equal(CleanParticles.Select(p => p.Pose), loaded.Set.Particles.ToArray().Select(p => p.Pose));
        Assert.Contains("1 of 4 rows repeat the particle of an earlier row, and 1 of them", _project.Said);
    }

    [Fact]
    public void Half_maps_that_share_images_are_not_called_independent()
    {
        Directory.Delete(_project["Extract"], recursive: true);
        _project.Write("particles.star", Clean.Replace("000003@Extract/b.mrcs", "1@./Extract/a.mrcs"));
        using LoadedParticles loaded = ParticleLoader.Load(_project.Options, withImages: false, _project.Notices);
        Assert.False(loaded.HasGivenHalfSets);
        Assert.Contains("flatter the resolution", _project.Said);
    }

    [Fact]
    public void A_symmetry_expansion_without_half_sets_is_split_by_image()
    {
        StarText rows = Rows.Without("RandomSubset");
        rows = rows with { Rows = [.. rows.Rows.SelectMany(row => Enumerable.Repeat(row, 3))] };
        using LoadedParticles loaded = _project.Load($"{Optics}{rows}");
        Assert.Equal([1, 1, 2, 2], HalfSets(loaded).Chunk(3).Select(same => Assert.Single(same.Distinct())).Order());
        Assert.Contains("8 of 12 rows repeat", _project.Said);
    }

    [Theory]
    [InlineData("ImageOriginalName", "07@x.mrcs 7@x.mrcs 8@x.mrcs 7@y.mrcs", 1)]
    [InlineData("ImageOriginalName", "None None 8@x.mrcs 7@y.mrcs", 2)]
    [InlineData("CoordinateX", "70.0 70 71 72", 1)]
    [InlineData("CoordinateX", "0 0 71 72", 2)]
    [InlineData("CoordinateX", "70 70 70 70", 2)]
    public void Subtraction_and_extraction_leave_their_origin(string label, string values, int secondHalfSet)
    {
        StarText rows = Rows.With("MicrographName", "m.mrc").With("CoordinateY", "5").With(label, values.Split(' '));
        using LoadedParticles loaded = _project.Load($"{Optics}{rows}");
        Assert.Equal([1, secondHalfSet, 2, 1], HalfSets(loaded));
    }

    [Fact]
    public void CryoSparc_tells_the_source_of_an_expanded_particle()
    {
        RawNpy file =
            RawNpy.Tiny.With("sym_expand/src_uid", "<u8", ulong.MaxValue, ulong.MaxValue - 1, ulong.MaxValue, 9UL);
        File.WriteAllBytes(_project["a.cs"], file.ToBytes());
        using LoadedParticles loaded = _project.Load(_project.Options with { ParticlesPath = "a.cs" });
        Assert.Equal([1, 2, 1, 1], HalfSets(loaded));
    }

    [Fact]
    public void Tables_in_memory_tell_their_origins_too()
    {
        StarText rows = Legacy.With("ImageOriginalName", "7@x.mrcs", "7@x.mrcs", "8@x.mrcs", "9@x.mrcs");
        ColumnTable columns = rows.Labels.Split(' ')
            .Aggregate(new ColumnTable(), (table, label) => table.Add($"rln{label}", rows.Column(label)));
        FuseOptions options = new ParticleTables(columns).Into(_project.Options, _project.Notices);
        using (options.Particles!.Images)
        {
            Assert.Equal([1, 1, 2, 1], HalfSets(_project.Load(options)));
        }
    }

    public void Dispose() => _project.Dispose();

    private static int[] HalfSets(LoadedParticles loaded) =>
        [.. loaded.Set.Particles.ToArray().Select(particle => particle.HalfSet)];
}
