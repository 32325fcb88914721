using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;
using MathNet.Numerics.Distributions;

namespace FusionBridge.Tests.Workflows;

public sealed class CheckTests
{
    private static readonly DensityMap Truth = new SimulatedProject().Truth();
    private static readonly CurveColumns Curve = Curves.Sample(Curves.Of(BeadMolecule.Lopsided()));
    private static readonly CheckOptions Options = new() { Map = Truth, Curve = Curve };

    [Fact]
    public void A_map_fits_its_own_curve_to_the_noise()
    {
        CheckResult result = CheckWorkflow.Run(Options);

        Assert.True(result.Compatible);
        Assert.InRange(result.ChiSquare!.Value, 0.7, 1.5);
        Assert.Equal(result.MapRgAngstrom, result.CurveRgAngstrom!.Value, 0.6);
        Assert.Equal(2.6, result.BestPixelSizeAngstrom!.Value, 0.02);
    }

    [Theory]
    [InlineData(2.2)]
    [InlineData(2.5)]
    [InlineData(2.85)]
    public void The_true_pixel_size_is_found_from_a_wrong_one(double given)
    {
        CheckResult result = CheckWorkflow.Run(Options with { PixelSizeAngstrom = given });

        Assert.Equal(2.6, result.BestPixelSizeAngstrom!.Value, 0.03);
    }

    [Theory]
    [InlineData(1e-9f, 0)]
    [InlineData(1e20f, 5)]
    [InlineData(-3, 5)]
    public void Noise_offset_contrast_and_a_box_that_is_no_cube_do_not_matter(float gain, float offset)
    {
        var volume = new Volume(Truth.Size);
        var random = new Random(1);
        float peak = Truth.Volume.Data.Max();
        for (int i = 8 * 64 * 64; i < 56 * 64 * 64; i++)
        {
            volume.Data[i] = gain * (Truth.Volume.Data[i] / peak + offset + (float)Normal.Sample(random, 0, 0.2));
        }

        CheckResult result = CheckWorkflow.Run(Options with { Map = Truth with { Volume = volume } });

        Assert.Equal(result.CurveRgAngstrom!.Value, result.MapRgAngstrom, 1.0);
        Assert.InRange(result.Misfit!.Value, 0, 0.06);
    }

    [Fact]
    public void Bad_options_and_maps_are_input_errors()
    {
        var broken = new Volume(16) { Data = { [5] = float.NaN } };
        var constant = new Volume(16, [.. Enumerable.Repeat(2f, 4096)]);
        CheckOptions[] faulty =
        [
            Options with { Map = null }, Options with { MapPath = "a.mrc" },
            Options with { Curve = null }, Options with { CurvePath = "a.dat" },
            Options with { Threads = 0 }, Options with { PixelSizeAngstrom = double.NaN },
            Options with { PixelSizeAngstrom = -1 },
            .. new[] { broken, constant, new Volume(16), new Volume(2) }.Select(
                volume => Options with { Map = new(volume, 2) }),
        ];

        Assert.All(faulty, options => Assert.Throws<InputException>(() => CheckWorkflow.Run(options)));
    }

    [Fact]
    public void Any_map_at_any_pixel_size_gives_a_result_or_an_input_error()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var volume = new Volume(random.Next(8, 24));
            for (int spots = 1 << random.Next(14); spots > 0; spots--)
            {
                volume.Data[random.Next(volume.Data.Length)] = (float)Normal.Sample(random, 0.5, 1);
            }

            AssertSound(Options with { Map = new(volume, Math.Pow(10, 5 * random.NextDouble() - 2)) }, seed);
        }
    }

    [Fact]
    public void Any_curve_gives_a_result_or_an_input_error()
    {
        DensityMap small = new SimulatedProject { BoxSize = 24, PixelSizeAngstrom = 6 }.Truth();
        for (int seed = 0; seed < 120; seed++)
        {
            var random = new Random(seed);
            int first = random.Next(3) == 0 ? random.Next(200) : 0, last = random.Next(first + 10, 301);
            double[][] columns = [Curve.Q[first..last], Curve.Intensity[first..last], Curve.Error![first..last]];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                double factor = Math.Pow(10, random.Next(2) == 0 ? random.Next(-2, 3) : random.Next(-35, 36));
                int start = random.Next(2) * random.Next(last - first);
                Span<double> run =
                    columns[random.Next(3)].AsSpan(start, random.Next(2) == 0 ? 1 : last - first - start);
                TensorPrimitives.Multiply(run, random.Next(6) == 0 ? -factor : factor, run);
            }

            AssertSound(new CheckOptions { Map = small, Curve = new(columns[0], columns[1], columns[2]) }, seed);
        }
    }

    [Fact]
    public void The_verb_prints_the_figures_writes_a_page_and_exits_with_3_for_another_molecule()
    {
        using var scratch = new Scratch();
        AtomicFile.Write(scratch["map.mrc"], stream => MrcFile.Write(stream, Truth));
        Curve.WriteTo(scratch["own.dat"]);
        Curves.Sample(q => Curves.Ball(q, 70)).WriteTo(scratch["other.dat"]);
        Outcome Check(params string[] more) =>
            Shell.FusionBridge(scratch.Path, ["check", "map.mrc", "--saxs", .. more]);

        Outcome own = Check("own.dat", "--html", "page.html").Succeeded(), other = Check("other.dat", "--json");

        Assert.Matches(@"(?s)^The curve fits.*χ² +[01]\.\d\d.*Best pixel size +2\.[56]", own.Output);
        Assert.Contains("<svg", File.ReadAllText(scratch["page.html"]));
        Assert.Equal(3, other.ExitCode);
        Assert.False((bool)JsonNode.Parse(other.Output)!["compatible"]!);
        Assert.Equal(2, Check("own.dat", "--html", "page.html").ExitCode);
        Assert.Equal(2, Check("own.dat", "--html", "own.dat", "--overwrite").ExitCode);
        Assert.Equal(2, Check("absent.dat").ExitCode);
    }

    private static void AssertSound(CheckOptions options, int seed)
    {
        Exception? failure = Record.Exception(() =>
        {
            CheckResult result = CheckWorkflow.Run(options);
            Assert.NotNull(JsonNode.Parse(result.Json));
            Assert.DoesNotContain("NaN", result.Summary + result.Html);
        });
        Assert.True(failure is null or InputException, $"seed {seed}: {failure}");
    }
}
