using System.Text.Json.Nodes;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Fusion.Harmonic.HarmonicProjects;

namespace FusionBridge.Tests.Fusion.Harmonic;

public sealed class HarmonicFusionTests(HarmonicProjects projects) : IClassFixture<HarmonicProjects>
{
    [Fact]
    public void The_verb_writes_every_output_and_each_shells_figures()
    {
        using var scratch = new Scratch();
        FuseOptions input = Options(NarrowViews);

        string[] inputs = [input.ParticlesPath!, "--saxs", input.CurvePath!];
        Shell.FusionBridge(scratch.Path, ["fuse", .. inputs, "--method", "harmonic", "--out", "."])
            .Succeeded();

        Assert.Equal(
            ("em_only.mrc fused.mrc plain.mrc plain_half1_unfil.mrc plain_half2_unfil.mrc refined_particles.star "
                + "rejected_particles.star report.html report.json view.cxc views_after.bild views_before.bild")
                .Split(' '),
            Directory.GetFiles(scratch.Path).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        JsonNode[] shells = Shells(File.ReadAllText(scratch["report.json"]));
        Assert.Contains(shells, shell => !(bool)shell["fell_back"]!);
        Assert.All(shells, shell =>
        {
            bool fused = (double)shell["intensity"]! > (double)shell["lower_bound"]!
                && (string?)shell["outcome"] != "determined";
            Assert.Equal(!fused, (bool)shell["fell_back"]!);
            Assert.Equal(fused ? 2 : 0, shell["roots"]!.AsArray().Count);
            Assert.Equal(fused, shell["choice"] is not null);
        });
    }

    [Fact]
    public void With_narrow_views_it_improves_on_the_plain_map_and_the_curve_adds_power()
    {
        FuseResult result = FuseWorkflow.Run(Options(NarrowViews) with { Validate = true });

        Assert.True(Error(result.EmOnly) < 0.95 * Error(result.Plain));
        Assert.True(Power(result.Fused!, 3) > 1.05 * Power(result.EmOnly, 3));
        Assert.NotNull(JsonNode.Parse(result.ReportJson)!["validation"]);
    }

    [Fact]
    public void With_all_views_nothing_is_free_and_the_scale_is_the_true_one()
    {
        FuseResult result = FuseWorkflow.Run(Options(AllViews));

        Assert.All(Shells(result.ReportJson), shell => Assert.Equal("determined", (string?)shell["outcome"]));
        Assert.Equal(result.EmOnly.Volume.Data, result.Fused!.Volume.Data);
        Assert.Equal(1, Power(result.EmOnly, 3) / Power(result.Plain, 3), 0.1);
        Assert.InRange(Error(result.EmOnly), 0, Error(result.Plain) + 0.02);

        // The simulated curve starts at 100.
        double trueScale = 4 * Math.PI * Math.Pow(Recipe.Truth().Volume.Data.Sum(), 2) / 100;
        Assert.Equal(1, (double)JsonNode.Parse(result.ReportJson)!["harmonic"]!["scale"]! / trueScale, 0.15);
    }

    [Fact]
    public void Shells_beyond_the_curve_stay_as_measured()
    {
        FuseOptions whole = Options(NarrowViews);
        var points = SaxsFile.Read(whole.CurvePath!, FileScope.Default, new NoticeLog()).Points.Where(p => p.Q < 0.14);
        var curve = new CurveColumns(
            [.. points.Select(p => p.Q)], [.. points.Select(p => p.Intensity)], [.. points.Select(p => p.Error)]);

        FuseResult result = FuseWorkflow.Run(whole with { CurvePath = null, Curve = curve });

        // Cropping the padded map spreads a little of the change over the next shells.
        var change = new DensityMap(
            new(Recipe.BoxSize, [.. result.Fused!.Volume.Data.Zip(result.Plain.Volume.Data, (a, b) => a - b)]),
            Recipe.PixelSizeAngstrom);
        Assert.InRange((double)Shells(result.ReportJson)[^1]["q_inverse_angstrom"]!, 0.12, 0.14);
        Assert.InRange(Power(change, 2) / Power(result.Plain, 2), 1.6, 2.1);
        Assert.InRange(Power(change, 6) / Power(result.Plain, 6), 0, 0.03);
    }

    [Fact]
    public void Without_a_curve_there_is_an_EM_only_map_with_the_given_symmetry()
    {
        FuseResult result = FuseWorkflow.Run(Options(NarrowViews) with { CurvePath = null, Symmetry = "C4" });

        Assert.Null(result.Fused);
        Assert.All(Shells(result.ReportJson), shell => Assert.Null(shell["intensity"]));
        Volume map = result.EmOnly.Volume;
        int[] axis = [.. Enumerable.Range(1, map.Size - 1)];
        float asymmetry = axis.Max(x => axis.Max(y => axis.Max(z => Math.Abs(map[x, y, z] - map[map.Size - y, x, z]))));
        Assert.InRange(asymmetry / map.Data.Max(), 0, 1e-4);
    }

    private static JsonNode[] Shells(string report) =>
        [.. JsonNode.Parse(report)!["harmonic"]!["shells"]!.AsArray().OfType<JsonNode>()];

    private static double Error(DensityMap map) => TruthScore.RelativeError(map, Recipe.Truth(), 20);

    private static double Power(DensityMap map, int shell)
    {
        var spectrum = Spectrum.Of(map.Volume);
        int[] axis = [.. Enumerable.Range(-shell, 2 * shell + 1)];
        return (from x in axis
                from y in axis
                from z in axis
                where Math.Round(new Vector3D(x, y, z).Length) == shell
                select Math.Pow(spectrum[x, y, z].Magnitude, 2)).Sum();
    }

    private FuseOptions Options(int views) => new()
    {
        ParticlesPath = projects.PathOf(views, "particles.star"),
        CurvePath = projects.PathOf(views, "saxs.dat"),
        Method = FusionMethod.Harmonic,
    };
}
