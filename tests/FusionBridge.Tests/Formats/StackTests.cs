using FusionBridge.Formats;
using FusionBridge.Particles;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Support.TinyProject;

namespace FusionBridge.Tests.Formats;

/// <summary>Finding stacks, and reading from them.</summary>
public sealed class StackTests : IDisposable
{
    private readonly TinyProject _project = new();
    private readonly Scratch _elsewhere = new();

    private FuseOptions FromElsewhere =>
        new() { ParticlesPath = _project["particles.star"], Scope = new FileScope(_elsewhere.Path) };

    [Fact]
    public void Stacks_are_found_from_the_parents_of_the_star_file() =>
        AssertClean(
            _project.Load(
                FromElsewhere with { ParticlesPath = _project.Write("Select/job007/particles.star", Clean) }));

    [Fact]
    public void Stacks_are_found_from_the_target_of_a_link()
    {
        File.CreateSymbolicLink(_elsewhere["link.star"], _project.Write("Select/particles.star", Clean));
        AssertClean(_project.Load(FromElsewhere with { ParticlesPath = "link.star" }));
    }

    [Fact]
    public void Absolute_paths_are_taken_as_they_are() =>
        AssertClean(_project.Load(Clean.Replace("@", $"@{_project.Path}/"), FromElsewhere));

    [Fact]
    public void The_working_directory_comes_first_and_a_rival_is_named()
    {
        RawMrc.Random(Box, Box, 2, seed: 9).Save(_elsewhere["Extract/a.mrcs"]);
        File.WriteAllText(_elsewhere["particles.star"], Clean);
        AssertClean(_project.Load(_project.Options with { ParticlesPath = _elsewhere["particles.star"] }));
        Assert.Contains($"{_elsewhere["Extract/a.mrcs"]} exists too", _project.Said);
    }

    [Fact]
    public void Stacks_of_one_name_in_several_folders_stay_apart_and_may_end_in_mrc()
    {
        Stacks[0].Save(_project["one/stack.mrc"]);
        (Stacks[1] with { Mode = 12, BigEndian = true }).Save(_project["two/stack.mrc"]);
        AssertClean(
            _project.Load(Clean.Replace("Extract/a.mrcs", "one/stack.mrc").Replace("Extract/b.mrcs", "two/stack.mrc")));
    }

    [Theory]
    [InlineData("Extract/")]
    [InlineData("/gone/project/Extract/")]
    public void An_image_root_finds_stacks_that_were_moved(string folder)
    {
        Directory.Move(_project["Extract"], _elsewhere["Extract"]);
        AssertClean(
            _project.Load(Clean.Replace("Extract/", folder), _project.Options with { ImageRoot = _elsewhere.Path }));
    }

    [Fact]
    public void An_image_root_never_gives_two_names_one_stack()
    {
        string star = Clean.Replace("Extract/a.mrcs", "one/b.mrcs").Replace("Extract/b.mrcs", "two/b.mrcs");
        Assert.Contains("both lead to", _project.Refusal(star, _project.Options with { ImageRoot = "Extract" }));
    }

    [Fact]
    public void A_miss_lists_the_places_tried()
    {
        File.Delete(_project["Extract/b.mrcs"]);
        string message = _project.Refusal(Clean, FromElsewhere);
        Assert.Contains(
            $"line 25: The stack Extract/b.mrcs was not found. Tried: {_elsewhere["Extract/b.mrcs"]}, "
            + $"{_project["Extract/b.mrcs"]}",
            message);
    }

    [Fact]
    public void Stacks_outside_a_confining_root_are_not_read()
    {
        File.WriteAllText(_elsewhere["particles.star"], Clean.Replace("@", $"@{_project.Path}/"));
        Assert.Throws<PathOutsideRootException>(
            () => _project.Load(_project.Options with { Scope = new(_elsewhere.Path, _elsewhere.Path) }));
    }

    [Fact]
    public void Every_stack_is_checked_before_an_image_is_read()
    {
        File.WriteAllBytes(_project["Extract/b.mrcs"], Stacks[1].ToBytes()[..^4]);
        Assert.Contains("b.mrcs, byte 1788", _project.Refusal(Clean));
        File.WriteAllBytes(_project["Extract/b.mrcs"], RawMrc.Gzip(Stacks[1].ToBytes()));
        Assert.Contains("gunzip", _project.Refusal(Clean));
        RawMrc.Random(8, 6, 3).Save(_project["Extract/b.mrcs"]);
        Assert.Contains("square", _project.Refusal(Clean));
    }

    [Fact]
    public void A_stack_that_shrinks_during_a_run_is_an_input_error()
    {
        using LoadedParticles loaded = _project.Load(Clean);
        File.WriteAllBytes(_project["Extract/b.mrcs"], Stacks[1].ToBytes()[..^4]);
        Assert.Throws<InputException>(() => AssertCleanImages(loaded.Set));
    }

    [Fact]
    public void An_image_beyond_4_GiB_is_read()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The file would not be sparse.");
        const int Images = 17_000_000;
        byte[] bytes = (Stacks[0] with { Patches = [(8, Images)] }).ToBytes();
        using (FileStream file = File.Create(_project["huge.mrcs"]))
        {
            file.Write(bytes.AsSpan(..1024));
            file.Position = 1024 + (Images - 2L) * Box * Box * sizeof(float);
            file.Write(bytes.AsSpan(1024..));
        }

        string star =
            Clean.Replace("000001@Extract/a", $"{Images - 1}@huge").Replace("000002@Extract/a", $"{Images}@huge");
        using LoadedParticles loaded = _project.Load(star);
        AssertCleanImages(loaded.Set);
    }

    [Fact]
    public void Many_threads_read_many_stacks_through_few_handles()
    {
        const int Count = 3 * StackImageSource.MaxOpenFiles;
        RawMrc[] files = [.. Enumerable.Range(0, Count).Select(seed => RawMrc.Random(4, 4, 1, seed))];
        using var images =
            new StackImageSource([.. files.Select((file, i) => ImageStack.Examine(file.Save(_project[$"{i}.mrcs"])))]);
        new FusionBridge.Numerics.Workers(8).For(20 * Count, () => new float[16], (i, pixels) =>
        {
            int stack = i / 3 * 7 % Count;
            images.Read(new(stack, 0), pixels);
            Assert.Equal(files[stack].Values, pixels);
        });
        Assert.InRange(images.OpenFiles, 1, StackImageSource.MaxOpenFiles);
    }

    public void Dispose()
    {
        _project.Dispose();
        _elsewhere.Dispose();
    }
}
