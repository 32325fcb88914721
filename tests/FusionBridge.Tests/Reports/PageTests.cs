using System.Text.Json.Nodes;
using System.Xml.Linq;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Reports;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Reports;

public sealed class PageTests
{
    [Fact]
    public void Another_decoder_reads_our_png()
    {
        const string Script = """
            from PIL import Image
            Image.open('a.png').verify()
            print(Image.open('a.png').convert('RGBA').tobytes().hex(' ', 4))
            """;
        string python = External.Python("PIL.Image");
        using var scratch = new Scratch();
        File.WriteAllBytes(
            scratch["a.png"], Png.Encode([-5, 0.5f, 1, float.NaN, 0, 9], 3, 2, 0, 1, ColourScale.Diverging));

        Outcome decoded = Shell.Run(python, scratch.Path, "-c", Script);

        Assert.Equal("2166acff ffffffff b2182bff ffffff00 2166acff b2182bff", decoded.Succeeded().Output.Trim());
    }

    [Fact]
    public void A_chart_is_well_formed_and_leaves_out_what_it_cannot_show()
    {
        string svg =
            new Chart("x <", "y &") { LogY = true }.Dots(null, [1, 2, 3, 4], [1, -1, double.NaN, 10], Ink.Fused)
                .ToSvg();

        Assert.Equal(2, XElement.Parse(svg).Descendants().Count(element => element.Name.LocalName == "ellipse"));
    }

    [Fact]
    public void Even_views_late_halves_and_odd_sections_are_reported_truthfully()
    {
        DensityMap map = new SimulatedProject { BoxSize = 33, PixelSizeAngstrom = 5 }.Truth();
        var shells = new JsonArray(new JsonObject { ["root"] = float.PositiveInfinity });
        var inputs = new ReportInputs
        {
            ParticleCount = 4000,
            Views = Views.Between(0, 180).ToViewSet(),
            GivenViews = Views.Between(0, 180).ToViewSet(),
            Poses = new("it was turned off"),
            Symmetry = PointGroup.C1,
            Plain = map,
            PlainHalf1 = map,
            PlainHalf2 = map,
            HalvesAreIndependent = false,
            DiameterAngstrom = 110,
            EmOnly = map,
            MeasuredShares = [.. Enumerable.Repeat(0.75, 17)],
            Solver = new JsonObject { ["gap_angstrom"] = double.NaN, ["note"] = "<b>", ["shells"] = shells },
        };

        var report = FuseReport.Build(inputs, Workers.AllCores);

        Assert.Equal(
            """{"gap_angstrom":null,"note":"\u003Cb\u003E","shells":[{"root":null}]}""",
            JsonNode.Parse(report.Json)!["solver"]!.ToJsonString());
        Assert.StartsWith("Little or no preferred orientation", report.Summary);
        Assert.Contains("25% of the map is inferred", report.Summary);
        Assert.Contains("is not measured", FuseReport.Build(inputs with { Harmonic = [] }, Workers.AllCores).Summary);
        Assert.Contains("<td>&lt;b&gt;</td>", report.Html);
        Assert.Contains("no gold-standard FSC", report.Html);
    }
}
