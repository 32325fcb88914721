using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Workflows;

public sealed class HalfMapTests : IDisposable
{
    private static readonly SimulatedProject Project =
        new() { BoxSize = 40, PixelSizeAngstrom = 4.2, Particles = 1000, ViewCapDegrees = 15 };
    private readonly Scratch _scratch = new();

    private FuseOptions Options => new() { ParticlesPath = "particles.star", Scope = new FileScope(_scratch.Path) };

    [Fact]
    public void Halves_from_relion_do_nearly_as_well_as_the_images_with_no_stack()
    {
        string reconstruct = External.Program("relion_reconstruct");
        Project.Write(_scratch.Path);
        foreach (string half in new[] { "1", "2" })
        {
            Shell.Run(
                reconstruct, _scratch.Path, "--i", "particles.star", "--o", $"h{half}.mrc", "--ctf", "--skip_gridding",
                "--subset", half).Succeeded();
        }

        FuseResult fromImages = FuseWorkflow.Run(Options with { CurvePath = "saxs.dat" });
        File.Delete(_scratch["particles.mrcs"]);
        Shell.FusionBridge(
            _scratch.Path, "fuse", "particles.star", "--half-maps", "h1.mrc", "h2.mrc", "--saxs", "saxs.dat", "--out",
            "out").Succeeded();

        Assert.InRange(Error(Read("out/fused.mrc")), 0, 1.15 * Error(fromImages.Fused!));
        Assert.InRange(Correlation.Of(Read("out/fused.mrc"), fromImages.Fused!).Scale, 0.95, 1.05);
        Assert.Equal(Read("h2.mrc").Volume.Data, Read("out/plain_half2_unfil.mrc").Volume.Data);
    }

    [Theory]
    [InlineData("--pad 1", "_rlnPaddingFactor 1.0")]
    [InlineData("--ctf_intact_first_peak", "_rlnDoIgnoreCtfUntilFirstPeak 1")]
    public void A_jobs_way_of_making_its_halves_is_followed(string arguments, string setting)
    {
        string reconstruct = External.Program("relion_reconstruct");
        Project.Write(_scratch.Path);
        File.Copy(_scratch["particles.star"], _scratch["run_data.star"]);
        foreach (int half in new[] { 1, 2 })
        {
            string command = $"--i particles.star --o run_half{half}_class001_unfil.mrc --subset {half} {arguments}";
            Shell.Run(reconstruct, _scratch.Path, [.. command.Split(' '), "--ctf", "--skip_gridding"]).Succeeded();
        }

        FuseOptions options = Options with { HalfMaps = RefinementFolder.HalfMapsOf(".", Options.Scope) };
        double unknown = Error(FuseWorkflow.Run(options).EmOnly);
        File.WriteAllText(_scratch["run_optimiser.star"], $"data_optimiser_general\n{setting}\n");
        Assert.InRange(Error(FuseWorkflow.Run(options).EmOnly), 0, 0.8 * unknown);
    }

    [Theory]
    [InlineData("C1")]
    [InlineData("C3")]
    public void Symmetry_a_resolution_limit_and_a_table_without_half_sets_are_handled(string symmetry)
    {
        (Project with { ViewCapDegrees = 180 }).Write(_scratch.Path);
        FuseOptions options =
            Options with { Symmetry = symmetry, ResolutionLimitAngstrom = 12, DiameterAngstrom = 150 };
        FuseResult fromImages = FuseWorkflow.Run(options with { OutputDirectory = "first" });
        File.WriteAllText(
            _scratch["particles.star"],
            File.ReadAllText(_scratch["particles.star"]).Replace("rlnRandomSubset", "rlnGroupNumber"));
        FuseResult fromHalves = FuseWorkflow.Run(
            options with { HalfMaps = new("first/plain_half1_unfil.mrc", "first/plain_half2_unfil.mrc") });
        Correlation match = Correlation.Of(fromHalves.EmOnly, fromImages.EmOnly);
        Assert.InRange(match.Coefficient, 0.99, 1);
        Assert.InRange(match.Scale, 0.95, 1.05);
        Assert.InRange(Correlation.Of(fromHalves.Plain, fromImages.Plain).Scale, 0.95, 1.05);
    }

    [Fact]
    public void Dark_half_maps_are_corrected_as_well_as_light_ones()
    {
        Project.Write(_scratch.Path);
        FuseResult fromImages = FuseWorkflow.Run(Options);
        WriteNegated("h1.mrc", fromImages.PlainHalf1);
        WriteNegated("h2.mrc", fromImages.PlainHalf2);
        FuseResult fromHalves = FuseWorkflow.Run(Options with { HalfMaps = new("h1.mrc", "h2.mrc") });
        Assert.InRange(Error(fromHalves.EmOnly), 0, 1.15 * Error(fromImages.EmOnly));

        void WriteNegated(string name, DensityMap map)
        {
            var negated = new Volume(map.Volume.Size, [.. map.Volume.Data.Select(value => -value)]);
            using FileStream file = File.Create(_scratch[name]);
            MrcFile.Write(file, new DensityMap(negated, map.PixelSizeAngstrom));
        }
    }

    [Fact]
    public void Maps_that_cannot_be_the_halves_are_refused()
    {
        (Project with { Particles = 10 }).Write(_scratch.Path);
        RawMrc.Random(32, 32, 32).Save(_scratch["small.mrc"]);
        Assert.Contains("the particles' box is 40", Refusal("truth.mrc", "small.mrc"));
        Assert.Contains("are the same", Refusal("truth.mrc", "truth.mrc"));
        Assert.Contains("only one half map", Refusal("truth.mrc"));
        Assert.Contains("Name both maps", Refusal());

        string Refusal(params string[] maps)
        {
            Outcome outcome =
                Shell.FusionBridge(_scratch.Path, ["fuse", "particles.star", "--out", "out", "--half-maps", .. maps]);
            Assert.Equal(2, outcome.ExitCode);
            return outcome.Error;
        }
    }

    public void Dispose() => _scratch.Dispose();

    private static double Error(DensityMap map) => TruthScore.RelativeError(map, Project.Truth(), 20);

    private DensityMap Read(string name) => MrcFile.ReadMap(_scratch[name], new NoticeLog());
}
