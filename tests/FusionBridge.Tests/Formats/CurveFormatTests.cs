using FusionBridge.Formats;
using FusionBridge.Scattering;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Support.CurveFiles;

namespace FusionBridge.Tests.Formats;

/// <summary>Files with several curves, formats other than columns of text, and first columns that are not q.</summary>
public sealed class CurveFormatTests : IDisposable
{
    private static readonly string One = Rows(First, p => $"{p.Q} {p.Intensity} {p.Error}");
    private static readonly string Two = Rows(Second, p => $"{p.Q} {p.Intensity} {p.Error}");

    private static readonly Dictionary<string, string> WithTwoCurves = new()
    {
        ["sasCIF"] = CurveFiles.SasCif,
        ["canSAS"] = CanSas,
        ["under titles"] = $"Dilute, q in 1/nm\n{One}Strong\n{Two}",
        ["under comments"] = $"# q (1/nm) I error\n{One}\n# q (1/nm) I error\n{Two}# q fit\n{One}",
        ["under nothing"] = $"# q in 1/nm\n{One}\n{Two}",
        ["side by side"] =
            $"# q in 1/nm\n{Rows(First, p => $"{p.Q},{p.Intensity},{p.Error},{p.Q},{2 * p.Intensity},{p.Error}")}",
        ["beside one q"] =
            $"# q in 1/nm\n{Rows(First, p => $"{p.Q} {p.Intensity} {p.Error} {2 * p.Intensity} {p.Error}")}",
        ["named beside a fit"] = "q (1/nm)\tI1\terr1\tfit\tI2\terr2\n"
            + Rows(First, p => $"{p.Q}\t{p.Intensity}\t{p.Error}\t7\t{2 * p.Intensity}\t{p.Error}"),
    };

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Forms => [.. WithTwoCurves.Keys];

    [Theory]
    [MemberData(nameof(Forms))]
    public void Of_several_curves_the_user_chooses(string form) => AssertBothCurves(Write(WithTwoCurves[form]));

    [Fact]
    public void NxCanSas_from_h5py_gives_its_curves_or_is_named()
    {
        WriteHdf5(_scratch.Path);
        AssertBothCurves(_scratch["entries.h5"]);
        AssertBothCurves(_scratch["series.h5"]);
        Assert.Contains("images but no curve", Refusal(_scratch["image.h5"]));
        Assert.Contains("series from BioXTAS RAW", Refusal(_scratch["raw.h5"]));
        Assert.Contains("HDF5 file, but", Refusal(_scratch["loop.h5"]));

        var confined = new FileScope(_scratch.Path, _scratch.Path);
        Assert.Contains(
            "does not open it",
            Assert.Throws<InputException>(() => SaxsFile.Read("entries.h5", confined, new(), 1)).Message);
    }

    [Fact]
    public void Inspecting_lists_the_curves_and_shows_the_first()
    {
        var facts = (CurveInspection)InspectWorkflow.Run(new(Write(CanSas)));
        Assert.Equal((2, 12), (facts.Curves, facts.Points));
        Assert.Contains("1 (lysozyme: dilute, 12 points), 2 (again, 12 points)", facts.Notes[0]);
    }

    [Fact]
    public void Xml_resolves_no_entity_and_nests_only_so_deep()
    {
        File.WriteAllText(_scratch["value"], "0.125");
        string declared = $"<!DOCTYPE SASroot [<!ENTITY q SYSTEM '{_scratch["value"]}'>]>\n<SASroot";
        Assert.Contains("document type", Refusal(Write(CanSas.Replace("<SASroot", declared).Replace("0.125", "&q;"))));
        Assert.Contains("levels deep", Refusal(Write($"<SASroot>{string.Concat(Enumerable.Repeat("<a>", 9999))}")));
        Assert.Contains("line 5: Q is \"x\"", Refusal(Write(CanSas.Replace("0.25", "x"))));
    }

    [Fact]
    public void Other_units_of_q_are_converted_or_refused()
    {
        RawCurve curve = Read(Write(CanSas.Replace("1/nm", "1/um")), 1);
        Assert.Equal(1.25e-5, curve.Settle(QUnit.InverseNanometre, null, new()).Curve.Points[0].Q, 1e-12);
        Assert.Contains("\"degree\", which is no inverse", Refusal(Write(CanSas.Replace("1/nm", "degree"))));
        Assert.Contains("no measured curve", Refusal(Write(CurveFiles.SasCif.Replace("scan_intensity", "fit"))));
    }

    [Theory]
    [InlineData("# Wavelength: 1.24e-10 m\n# 2th_deg I sigma", 180 / Math.PI)]
    [InlineData("# Wavelength: 1.24e-10\n# 2th_rad I sigma", 1)]
    [InlineData("Wavelength [nm]: 0.124\n2θ (mrad)\tIntensity\tError", 1000)]
    [InlineData("lambda = 1.24 Å\nScattering angle [°], I, err", 180 / Math.PI)]
    [InlineData("Energy: 9.998726 keV\n2-Theta Angle (Degrees)\nIntensity\n12", 180 / Math.PI)]
    public void An_angle_is_converted_by_the_wavelength(string header, double perRadian)
    {
        string rows =
            Rows(First, p => $"{2 * Math.Asin(p.Q * 1.24 / (4 * Math.PI)) * perRadian} {p.Intensity} {p.Error}");
        RawCurve curve = Read(Write($"{header}\n{rows}"));
        Assert.Equal(First.Select(p => p.Q), curve.Points.Select(p => p.Q), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(QUnit.InverseAngstrom, curve.StatedUnit);
    }

    [Fact]
    public void A_reciprocal_spacing_gets_its_two_pi() =>
        Assert.Equal(Math.Tau / 8, Read(Write($"# s = 2 sin(theta)/lambda\n{One}")).Points[0].Q, 1e-12);

    [Theory]
    [InlineData("# 2th_deg I sigma", "does not state one wavelength")]
    [InlineData("# Wavelength 0.6\n# 2th_deg I sigma", "does not state one wavelength")]
    [InlineData("# Wavelength 1.5 A\n# lambda 0.1 nm\n# 2th_deg I sigma", "does not state one wavelength")]
    [InlineData("# Wavelength 1.5 A\n# 2theta I sigma", "angle with no unit")]
    [InlineData("# Wavelength 1.5 A\n# theta(deg) I sigma", "θ or 2θ")]
    [InlineData("# r_mm I sigma", "\"r_mm\", which is not q")]
    [InlineData("q^2,I,error", "\"q^2\", which is not q")]
    [InlineData("Channel Counts Error", "which is not q")]
    [InlineData("# R P(R) Error", "distance distribution")]
    public void Another_first_column_is_refused_with_the_reason(string header, string reason) =>
        Assert.Contains(reason, Refusal(Write($"{header}\n{One}")));

    public void Dispose() => _scratch.Dispose();

    private static RawCurve Read(string path, int? number = null) =>
        SaxsFile.Read(path, FileScope.Default, new(), number);

    private static string Refusal(string path, int? number = null) =>
        Assert.ThrowsAny<InputException>(() => Read(path, number)).Message;

    private static void AssertBothCurves(string path)
    {
        Assert.Contains("Choose one with CurveNumber", Refusal(path));
        Assert.Contains("no curve 3, but 2 measured curves", Refusal(path, 3));
        Assert.Equal(First, Read(path, 1).Points);
        Assert.Equal(Second, Read(path, 2).Points);
        Assert.Equal(QUnit.InverseNanometre, Read(path, 2).StatedUnit);
    }

    private string Write(string text)
    {
        File.WriteAllText(_scratch["curve"], text);
        return _scratch["curve"];
    }
}
