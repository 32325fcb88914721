using FusionBridge.Formats;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Support.TinyProject;

namespace FusionBridge.Tests.Formats;

public sealed class SpiderTests : IDisposable
{
    private readonly TinyProject _project = new();

    [Theory]
    [InlineData("b.stk", "", false)]
    [InlineData("b.dat", ":spi", true)]
    public void A_stack_gives_its_images_in_either_byte_order(string name, string format, bool bigEndian)
    {
        File.WriteAllBytes(_project[$"Extract/{name}"], (Stacks[1] with { BigEndian = bigEndian }).ToSpider());
        AssertClean(_project.Load(Clean.Replace("b.mrcs", name + format)));
        Assert.Empty(_project.Notices.Entries);

        var facts = (MapInspection)InspectWorkflow.Run(new(_project[$"Extract/{name}"]));
        Assert.Equal([Box, Box, 3], facts.Shape);
        Assert.Equal(Stacks[1].Values.Average(), facts.Mean!.Value, 1e-5);
    }

    [Fact]
    public void Images_that_relion_wrote_are_read()
    {
        string handler = External.Program("relion_image_handler");
        Shell.Run(handler, _project.Path, "--i", "3@Extract/b.mrcs", "--o", "third.spi").Succeeded();
        using LoadedParticles loaded = _project.Load(Clean.Replace("000003@Extract/b.mrcs", "third.spi"));
        AssertCleanImages(loaded.Set);
    }

    [Fact]
    public void Relion_reads_the_stacks_of_these_tests()
    {
        string handler = External.Program("relion_image_handler");
        File.WriteAllBytes(_project["b.stk"], Stacks[1].ToSpider());
        Shell.Run(handler, _project.Path, "--i", "3@b.stk", "--o", "third.mrc").Succeeded();
        Assert.Equal(Stacks[1].Values[(2 * Box * Box)..], MrcFile.Read(_project["third.mrc"], new()).Data);
    }

    [Fact]
    public void A_short_stack_and_a_volume_are_named()
    {
        byte[] bytes = Stacks[1].ToSpider();
        File.WriteAllBytes(_project["Extract/b.mrcs"], bytes[..^1]);
        Assert.Contains("SPIDER header promises 3 images", _project.Refusal(Clean));

        BitConverter.GetBytes(8f).CopyTo(bytes, 0);
        File.WriteAllBytes(_project["Extract/b.mrcs"], bytes);
        Assert.Contains("SPIDER volume", _project.Refusal(Clean));
        Assert.Contains(
            "relion_image_handler",
            Assert.Throws<InputException>(() => MrcFile.ReadMap(_project["Extract/b.mrcs"], new())).Message);
    }

    public void Dispose() => _project.Dispose();
}
