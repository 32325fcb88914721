using System.Globalization;
using System.Text.Json.Nodes;
using FusionBridge.Formats;
using FusionBridge.Scattering;

namespace FusionBridge.Tests.Formats;

/// <summary>Curves that other programs wrote, against what other programs read in them.</summary>
public sealed class SaxsReferenceTests
{
    [Fact]
    public void Every_curve_gives_the_expected_rows_range_unit_and_size()
    {
        JsonObject files =
            JsonNode.Parse(File.ReadAllText(External.Shared("data/formats/expected.json")))!["saxs"]!.AsObject();

        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            JsonNode expected = file.Value!;
            SettledCurve curve = Read($"data/formats/{file.Key}");
            Assert.Equal((int)expected["points"]!, curve.Raw.RowCount);
            Assert.Equal(
                double.Parse((string)expected["last_q_as_written"]!, CultureInfo.InvariantCulture),
                curve.Raw.Points[^1].Q);
            Assert.Equal(
                (string)expected["q_unit"]! == "1/A" ? QUnit.InverseAngstrom : QUnit.InverseNanometre, curve.Unit);
            Assert.Equal(expected["nonpositive_errors"] is null, curve.Raw.ErrorsEstimated);
            if ((bool)expected["q_strictly_increasing"]!)
            {
                Assert.Equal(
                    (int)expected["negative_intensities"]!, curve.Curve.Points.Count(point => point.Intensity < 0));
            }

            // An aggregated curve has no one Rg, and a noisy one gives it only to within its error.
            if ((double?)expected["guinier_rg_A_freesas_autorg"] is { } rg && curve.Guinier is not { Aggregated: true })
            {
                Assert.Equal(rg, curve.Guinier!.RgAngstrom, Math.Max(0.03 * rg, 2 * curve.Guinier.RgErrorAngstrom));
            }
        });
    }

    [Theory]
    [InlineData("raw_lysozyme_waxs_no_guinier.dat")]
    [InlineData("raw_bsa_sec_frame_unsubtracted.dat")]
    public void A_curve_without_a_Guinier_range_gives_no_Rg(string name) =>
        Assert.Null(Read($"data/formats/saxs/{name}").Guinier);

    [Theory]
    [InlineData("bsa")]
    [InlineData("catalase")]
    [InlineData("mpro")]
    [InlineData("xylose_isomerase")]
    public void Rg_is_within_three_percent_of_freesas(string molecule)
    {
        const string Script = """
            import sys, numpy
            from freesas.autorg import autoRg
            data = numpy.loadtxt(sys.argv[1], skiprows=2) * [10, 1, 1]
            print(10 * autoRg(data[data[:, 1] > 0]).Rg)
            """;
        string python = External.Python("freesas");
        SettledCurve curve = Read($"data/molecules/{molecule}/saxs.dat");
        using var scratch = new Scratch();
        SaxsFile.Write(scratch["curve.dat"], curve.Curve, molecule);

        double theirs = double.Parse(
            Shell.Run(python, scratch.Path, "-c", Script, "curve.dat").Succeeded().Output,
            CultureInfo.InvariantCulture);

        Assert.Equal(theirs, curve.Guinier!.RgAngstrom, 0.03 * theirs);
    }

    private static SettledCurve Read(string path) =>
        SaxsFile.Read(External.Shared(path), FileScope.Default, new NoticeLog()).Settle(null, null, new NoticeLog());
}
