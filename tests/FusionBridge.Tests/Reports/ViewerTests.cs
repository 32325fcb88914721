using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Reports;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Reports;

/// <summary>The 3D view and ChimeraX's files, on maps whose shapes are known.</summary>
public sealed class ViewerTests
{
    [Fact]
    public void Chromium_draws_the_maps_under_one_camera_and_follows_the_controls()
    {
        // Each pane's outline in pixels, and how many of them are red.
        const string Probe = """
            const view = page.defaultView, stages = [];
            const requestRender = view.NGL.Viewer.prototype.requestRender;
            view.NGL.Viewer.prototype.requestRender = function () {
              stages.includes(this) || stages.push(this);
              requestRender.call(this);
            };
            async function outlines() {
              await new Promise(done => setTimeout(done, 500));
              stages.forEach(stage => stage.render());
              return all('.pane canvas').map(({ width, height }, pane) => {
                const copy = new OffscreenCanvas(width, height).getContext('2d');
                copy.drawImage(all('.pane canvas')[pane], 0, 0);
                const rgba = copy.getImageData(0, 0, width, height).data, xs = new Set(), ys = new Set();
                let red = 0;
                for (let i = 0; i < width * height; i++) {
                  if (rgba[4 * i + 3] > 128) {
                    xs.add(i % width), ys.add(Math.floor(i / width));
                    red += rgba[4 * i] > rgba[4 * i + 2] + 30;
                  }
                }
                return { width: xs.size, height: ys.size, red };
              });
            }
            const seen = { still: all('.still')[0].checkVisibility() };
            all('#from-side')[0].click();
            seen.side = await outlines();
            all('#from-top')[0].click();
            seen.top = await outlines();
            all('#contour')[0].value = -3;
            all('#contour')[0].dispatchEvent(new Event('input'));
            seen.tight = await outlines();
            all('#by-error')[0].click();
            seen.coloured = await outlines();
            page.body.append(Object.assign(page.createElement('script'), { text: 'window.intruded = true' }));
            seen.intruded = view.intruded === true;
            return seen;
            """;
        External.Require(SurfacePanel.Scripts.Count > 0, "This build could not fetch NGL.");

        JsonNode seen = Browser.Examine(FuseReport.Build(Inputs(48), Workers.AllCores).Html, webGl: true, Probe);

        double Of(string step, int pane, string figure) => (double)seen[step]![pane]![figure]!;
        Assert.Equal((false, false), ((bool)seen["still"]!, (bool)seen["intruded"]!));
        Assert.Equal(2, Of("side", 0, "height") / Of("side", 0, "width"), 0.1);
        Assert.Equal(1, Of("top", 0, "height") / Of("top", 0, "width"), 0.05);
        Assert.Equal(Math.Cbrt(2), Of("side", 1, "width") / Of("side", 0, "width"), 0.06);
        Assert.Equal(0.5, Of("side", 2, "height") / Of("side", 2, "width"), 0.05);
        Assert.Equal(1, Of("top", 2, "height") / Of("top", 2, "width"), 0.05);
        Assert.All([0, 1, 2], pane => Assert.Equal(0.5, Of("tight", pane, "width") / Of("top", pane, "width"), 0.06));
        Assert.Equal((0, 0), (Of("tight", 2, "red"), Of("coloured", 1, "red")));
        Assert.InRange(Of("coloured", 2, "red") / Math.Pow(Of("coloured", 2, "width"), 2), 0.1, 0.5);
    }

    [Fact]
    public void A_particle_that_fills_a_large_box_leaves_the_page_under_10_MB()
    {
        var report = FuseReport.Build(Inputs(144) with { DiameterAngstrom = 160 }, Workers.AllCores);

        Assert.InRange(Encoding.UTF8.GetByteCount(report.Html), 0, 9_000_000);
    }

    [Fact]
    public void The_script_contours_each_map_at_one_volume_and_holds_no_text_of_the_user()
    {
        ReportInputs inputs = Inputs(96) with { Inputs = new() { ["particles"] = "a\nclose session; mine.star" } };

        Dictionary<string, string> files = FuseReport.Build(inputs, Workers.AllCores).ChimeraX;

        Assert.Equal(["view.cxc", "views_before.bild"], files.Keys);
        Assert.DoesNotContain(files.Values, text => text.Contains("mine.star", StringComparison.Ordinal));
        double[] enclosed =
        [
            Enclosed("plain.mrc", inputs.Plain),
            Enclosed("em_only.mrc", inputs.EmOnly),
            Enclosed("fused.mrc", inputs.Fused!),
            Enclosed("sharpened.mrc", inputs.Sharpened!),
        ];
        Assert.All(enclosed, voxels => Assert.Equal(1, voxels / enclosed[0], 0.05));
        float[] fused = inputs.Fused!.Volume.Data;
        Assert.InRange(enclosed[2], fused.Count(Above(0.35 * fused.Max())), fused.Count(Above(0.2 * fused.Max())));
        Assert.Contains("color sample #104 map #105 ", files["view.cxc"]);

        double Enclosed(string name, DensityMap map) => map.Volume.Data.Count(Above(Number(Regex.Match(
            files["view.cxc"], $@"open {name} id (#\d+)\nvolume \1 .* level (\S+)").Groups[2].Value)));

        static Func<float, bool> Above(double level) => value => value >= level;
    }

    [Fact]
    public void The_bars_stand_on_a_sphere_about_the_map_where_the_views_are()
    {
        string bild = FuseReport.Build(Inputs(48), Workers.AllCores).ChimeraX["views_before.bild"];

        string[][] lines = [.. bild.TrimEnd().Split('\n').Select(line => line.Split(' '))];
        Assert.Equal([(".color", 4), (".cylinder", 8)], lines.Select(words => (words[0], words.Length)).Distinct());
        (Vector3D Foot, Vector3D Tip)[] bars =
            [.. lines.Where(words => words[0] == ".cylinder").Select(words => (Point(words[1..]), Point(words[4..])))];
        Assert.All(bars, bar => Assert.Equal(90, bar.Foot.Length, 0.01));
        Assert.All(bars, bar => Assert.InRange(Math.Abs(bar.Foot.Z) / 90, double.CosPi(24 / 180.0), 1));
        Assert.Equal(1.3 * 90, bars.Max(bar => bar.Tip.Length), 0.01);

        static Vector3D Point(string[] words) =>
            new(Number(words[0]) - 80, Number(words[1]) - 80, Number(words[2]) - 80);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Along the favoured view, z, the plain map is twice as long as wide, and the fused one half.</summary>
    private static ReportInputs Inputs(int size)
    {
        DensityMap plain = Blob(12, 24), fused = Blob(20, 10);
        return new()
        {
            ParticleCount = 4000,
            Views = Views.Between(0, 20).ToViewSet(),
            GivenViews = Views.Between(0, 20).ToViewSet(),
            Poses = new("it was turned off"),
            Symmetry = PointGroup.C1,
            Plain = plain,
            PlainHalf1 = plain,
            PlainHalf2 = plain,
            DiameterAngstrom = 120,
            EmOnly = Blob(15, 15),
            Fused = fused,
            Sharpened = Blob(18, 9),
            Confidence = Map(r => 100 + r.X),
            MeasuredShares = [.. Enumerable.Repeat(0.5, size / 2)],
        };

        DensityMap Blob(double width, double depth) => Map(
            new GaussianMixture([new(1000, default, new(width, width, depth))]).DensityAt);

        DensityMap Map(Func<Vector3D, double> density) => new(
            new Volume(size, [.. Enumerable.Range(0, size * size * size).Select(i => (float)density(
                160.0 / size * new Vector3D(i % size, i / size % size, i / size / size) - new Vector3D(80, 80, 80)))]),
            160.0 / size);
    }
}
