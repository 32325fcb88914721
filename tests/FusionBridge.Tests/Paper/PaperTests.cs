using System.Text.Json.Nodes;
using System.Xml.Linq;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Paper;

public sealed class PaperTests
{
    [Fact]
    public void The_circle_example_gives_the_values_found_with_NumPy()
    {
        JsonNode json = JsonNode.Parse(Shell.FusionBridge(".", "paper", "circle", "--json").Succeeded().Output)!;

        Assert.Equal(155.74085, (double)json["intensity"]!, 1e-5);
        Assert.Equal(76.27684, (double)json["lower_bound"]!, 1e-5);
        Assert.Equal(4.238670, (double)json["roots"]![0]!, 1e-6);
        Assert.Equal(0.240801, (double)json["roots"]![1]!, 1e-6);
        Assert.Equal(2.880058, (double)json["direct_sum"]!, 1e-6);
        Assert.Equal(3.5653, (double)json["rms_em"]!, 5e-5);
        Assert.Equal(0.02078, (double)json["rms_fused"]!, 5e-6);
    }

    [Fact]
    public void On_the_sphere_the_roots_close_in_on_zero_but_fusion_does_not_halve_the_error()
    {
        JsonNode json = RunWithFigures("sphere", figures: 2);

        Assert.Equal(Math.PI / 12, (double)json["intensity"]!, 1e-6);
        Assert.All(Column(json["runs"], "ratio"), ratio => Assert.InRange(ratio, 1, 2));
        double[] upper = Column(json["convergence"], "upper_root");
        Assert.True(upper[0] > 0.1 && upper[^1] < 1e-4);
    }

    [Theory]
    [InlineData("gaussians", 2, "60-110")]
    [InlineData("smiley2d", 18, "60-90")]
    public void In_2D_fusion_fills_one_gap(string experiment, int figures, string gap)
    {
        JsonNode run = RunWithFigures(experiment, figures)["runs"]!.AsArray().First(r => (string?)r!["gap"] == gap)!;

        Assert.InRange((double)run["error_em"]!, 0.02, 0.1);
        Assert.InRange((double)run["ratio"]!, 0, 0.4);
    }

    [Theory]
    [InlineData("smiley3d", 7)]
    [InlineData("minion", 3)]
    public void In_3D_plenty_of_circles_suffice_and_with_fewer_fusion_mends_bad_points(string experiment, int figures)
    {
        JsonNode? runs = RunWithFigures(experiment, figures)["runs"];

        Assert.InRange(Column(runs, "error_em")[0], 0, 0.02);
        Assert.Equal(0, Column(runs, "bad_in_object_fused")[0]);
        Assert.True(Column(runs, "bad_in_object_fused")[^1] < Column(runs, "bad_in_object_em")[^1]);
    }

    [Fact]
    public void The_default_selector_has_the_least_error()
    {
        JsonNode json = JsonNode.Parse(PaperWorkflow.Run(new() { Experiment = "selectors" }).Json)!;

        JsonNode best = json["selectors"]!.AsArray()
            .Where(row => (string?)row!["shell"] == "both")
            .Where(row => Enum.TryParse((string?)row!["selector"], out RootSelector _))
            .MinBy(row => (double)row!["error"]!)!;

        Assert.Equal(ShellSampling.DefaultSelector.ToString(), (string?)best["selector"]);
    }

    [Fact]
    public void Earlier_results_are_kept_unless_overwriting_is_asked_for()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["circle-fits.svg"], "mine");

        Assert.Equal(2, Shell.FusionBridge(scratch.Path, "paper", "circle", "--out", ".").ExitCode);
        Assert.Equal("mine", File.ReadAllText(scratch["circle-fits.svg"]));
        Outcome again = Shell.FusionBridge(scratch.Path, "paper", "circle", "--out", ".", "--overwrite").Succeeded();
        Assert.Contains("76.27684", again.Output);
        Assert.StartsWith("<svg", File.ReadAllText(scratch["circle-fits.svg"]));
    }

    [Theory]
    [InlineData("smiley2d, smiley3d", "smiley")]
    [InlineData("from 1 to 100", "sphere", "--seeds", "0")]
    [InlineData("--threads", "circle", "--threads", "0")]
    public void Bad_usage_is_explained(string hint, params string[] arguments)
    {
        Outcome outcome = Shell.FusionBridge(".", ["paper", .. arguments]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(hint, outcome.Error);
    }

    private static JsonNode RunWithFigures(string experiment, int figures)
    {
        using var scratch = new Scratch();
        PaperResult result = PaperWorkflow.Run(
            new() { Experiment = experiment, Seeds = 1, OutputDirectory = scratch.Path });

        string[] drawn = Directory.GetFiles(scratch.Path, "*.svg");
        Assert.Equal(figures, drawn.Length);
        Assert.All(drawn, path => Assert.Equal("{http://www.w3.org/2000/svg}svg", XElement.Load(path).Name));
        Assert.Equal(result.Json, File.ReadAllText(scratch[$"{experiment}.json"]));
        return JsonNode.Parse(result.Json)!;
    }

    private static double[] Column(JsonNode? table, string name) =>
        [.. table!.AsArray().Select(row => (double)row![name]!)];
}
