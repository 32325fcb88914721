using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Reports;

/// <summary>The report, the refusal and the validation of real runs on one small project.</summary>
public sealed class FuseReportTests(FuseReportTests.Project project) : IClassFixture<FuseReportTests.Project>
{
    // A file name is the user's text, and must stay text in the page.
    private static readonly string CurveName = OperatingSystem.IsWindows() ? "a&b.dat" : "<img src=x id=injected>&.dat";

    [Fact]
    public void The_json_has_its_version_verdict_and_figures()
    {
        JsonNode report = JsonNode.Parse(project.Result.ReportJson)!;

        Assert.Equal(1, (int)report["format_version"]!);
        Assert.True((bool)report["saxs"]!["compatible"]!);
        Assert.Equal("bad", (string)report["verdict"]!["bias"]!["grade"]!);
        Assert.Equal(1 - double.SinPi(21.0 / 180), (double)report["coverage"]!["unsampled_share"]!, 0.04);
        Assert.InRange((double)report["resolution"]!["cfar_ratio"]!, 0, 0.1);
        Assert.All(
            report["ranges"]!.AsArray(),
            range => Assert.InRange((double)range!["inferred_share"]!, (double)range["unsampled_share"]!, 1));
        JsonNode fits = report["saxs"]!["fits"]!;
        Assert.True((double)fits["plain"]!["misfit"]! > 3 * (double)fits["fused"]!["misfit"]!);
        Assert.All(
            Regex.Matches(project.Result.ReportJson, "^ *\"([^\"]*)\":", RegexOptions.Multiline),
            key => Assert.Matches("^[a-z0-9_]+$", key.Groups[1].Value));
    }

    [Fact]
    public void The_stated_change_is_the_distance_between_the_two_maps()
    {
        float[] emOnly = project.Result.EmOnly.Volume.Data, fused = project.Result.Fused!.Volume.Data;
        double distance =
            Math.Sqrt(emOnly.Zip(fused, (a, b) => Math.Pow(a - b, 2)).Sum() / emOnly.Sum(a => (double)a * a));

        Assert.Equal(distance, (double)JsonNode.Parse(project.Result.ReportJson)!["curve_change"]!, 1e-4 * distance);
    }

    [Fact]
    public void Corrected_maps_predict_hidden_images_better_than_the_plain_one()
    {
        JsonNode validation = JsonNode.Parse(project.Result.ReportJson)!["validation"]!;
        double Mean(string map) => (double)validation[map]!["mean"]!;

        Assert.Equal(400, (int)validation["hidden_particles"]!);
        Assert.InRange(Math.Min(Mean("em_only"), Mean("fused")), Math.Max(0.7, Mean("plain") + 0.03), 1);
    }

    [Fact]
    public void The_methods_tell_of_this_run_and_name_no_file()
    {
        JsonNode report = JsonNode.Parse(project.Result.ReportJson)!;
        string text = (string)report["methods"]!["text"]!;

        Assert.Contains("1,200 particles with C1 symmetry, in a box of 40 voxels of 4 Å", text);
        Assert.Contains($"After {report["poses"]!["changes"]!["junk"]} images were rejected", text);
        Assert.Contains("passed the test against the particles and was imposed", text);
        Assert.DoesNotContain(CurveName, text);
        Assert.Contains("arXiv:1908.03306", (string)report["methods"]!["references"]![0]!);
        Assert.Null(report["advice"]!["curve"]);
    }

    [Fact]
    public void ChimeraX_is_sent_only_to_files_that_were_written()
    {
        string[] opened = [.. File.ReadLines(project.Folder["out/view.cxc"]).Select(line => line.Split(' '))
            .Where(words => words[0] == "open").Select(words => project.Folder[Path.Combine("out", words[1])])];

        Assert.Equal(7, opened.Length);
        Assert.Subset(project.Result.Files.ToHashSet(), opened.ToHashSet());
    }

    [Fact]
    public void Without_WebGL_Chromium_shows_every_section_and_picture_and_nothing_is_fetched()
    {
        const string Probe = """
            return {
              sections: all('section').map(s => s.id).join(), text: page.body.innerText,
              pictures: all('img').filter(i => i.naturalWidth > 0).length, images: all('img').length,
              charts: all('svg').filter(s => s.clientHeight > 100 && s.querySelector('polyline, ellipse')).length,
              outside: all('[src], [href]').filter(e => !(e.src || e.href).startsWith('data:')).length,
              overflow: page.documentElement.scrollWidth > page.documentElement.clientWidth };
            """;

        JsonNode seen = Browser.Examine(File.ReadAllText(project.Folder["out/report.html"]), webGl: false, Probe);

        Assert.Equal(
            "verdict,surfaces,ranges,advice,maps,poses,directions,curve,resolution,detail,validation,methods,run",
            (string)seen["sections"]!);
        Assert.Contains("Still pictures follow", (string)seen["text"]!);
        Assert.DoesNotContain("Drag to turn", (string)seen["text"]!);
        Assert.Equal(
            (29, 29, 7, 0),
            ((int)seen["images"]!, (int)seen["pictures"]!, (int)seen["charts"]!, (int)seen["outside"]!));
        Assert.False((bool)seen["overflow"]!);
        Assert.Contains("Severe preferred orientation", (string)seen["text"]!);
        Assert.Contains(CurveName, (string)seen["text"]!);
        Assert.DoesNotContain("NaN", (string)seen["text"]!);
    }

    [Fact]
    public void A_wrong_curve_exits_with_3_and_leaves_no_fused_map_unless_forced()
    {
        Curves.Sample(q => Curves.Ball(q, 65)).WriteTo(project.Folder["wrong.dat"]);
        string[] fuse = ["fuse", "particles.star", "--saxs", "wrong.dat", "--out", "wrong", "--overwrite"];
        JsonNode Report() => JsonNode.Parse(File.ReadAllText(project.Folder["wrong/report.json"]))!;

        Outcome forced = Shell.FusionBridge(project.Folder.Path, [.. fuse, "--force"]).Succeeded();

        Assert.Contains("only because of --force", forced.Error);
        Assert.True(File.Exists(project.Folder["wrong/fused.mrc"]));
        Assert.False((bool)Report()["saxs"]!["compatible"]!);
        Assert.Contains("do not trust fused.mrc", (string)Report()["verdict"]!["curve"]!["text"]!);

        Outcome refused = Shell.FusionBridge(project.Folder.Path, fuse);

        Assert.Equal(3, refused.ExitCode);
        Assert.Contains("larger oligomer", refused.Error);
        Assert.Contains("did not pass the test", (string)Report()["methods"]!["text"]!);
        Assert.Equal(
            ("confidence.mrc em_only.mrc plain.mrc plain_half1_unfil.mrc plain_half2_unfil.mrc refined_particles.star "
                + "rejected_particles.star report.html report.json sharpened.mrc view.cxc views_after.bild "
                + "views_before.bild").Split(' '),
            Directory.GetFiles(project.Folder["wrong"]).Select(Path.GetFileName).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_curve_without_overlap_is_not_fused_even_by_force()
    {
        FuseResult result = FuseWorkflow.Run(
            project.Options with { Curve = Curves.Sample(q => Curves.Ball(q, 40), 0.3, 0.9), Force = true });

        Assert.Equal((false, null), (result.CurveCompatible, result.Fused));
        Assert.Contains("cannot be tested", result.Refusal);
        Assert.Contains("No map could be compared", result.ReportHtml);
    }

    [Fact]
    public void Without_a_curve_the_report_says_so_and_it_ends_at_the_resolution_limit()
    {
        FuseResult result = FuseWorkflow.Run(project.Options with { ResolutionLimitAngstrom = 16 });

        Assert.InRange((double)JsonNode.Parse(result.ReportJson)!["ranges"]!.AsArray()[^1]!["to_angstrom"]!, 13, 16);
        Assert.Equal((null, null), (result.CurveCompatible, result.Refusal));
        Assert.Null(JsonNode.Parse(result.ReportJson)!["saxs"]);
        Assert.Contains("No SAXS curve was given", result.ReportHtml);
        Assert.Contains("No SAXS curve was used", result.ReportHtml);
        Assert.Contains("A SAXS curve is unlikely to help", result.Summary);
    }

    public sealed class Project : IDisposable
    {
        public Project()
        {
            var small = new SimulatedProject { BoxSize = 40, PixelSizeAngstrom = 4, Particles = 1200 };
            (small with { ViewCapDegrees = 20, SignalToNoise = 0.1 }).Write(Folder.Path);
            File.Move(Folder["saxs.dat"], Folder[CurveName]);
            Options = new FuseOptions { ParticlesPath = "particles.star", Scope = new FileScope(Folder.Path) };
            Result = FuseWorkflow.Run(Options with { CurvePath = CurveName, OutputDirectory = "out", Validate = true });
        }

        public FuseOptions Options { get; }

        public FuseResult Result { get; }

        internal Scratch Folder { get; } = new();

        public void Dispose() => Folder.Dispose();
    }
}
