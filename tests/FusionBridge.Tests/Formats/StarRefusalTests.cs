using System.Text;
using static FusionBridge.Tests.Support.TinyProject;

namespace FusionBridge.Tests.Formats;

/// <summary>
/// STAR files that must be refused, with the cause and the place. The particles' rows are lines 23 to 26.
/// </summary>
public sealed class StarRefusalTests : IDisposable
{
    private static readonly Dictionary<string, (string Text, string Message)> Cases = new()
    {
        ["empty"] = ("", "holds no table"),
        ["no rows"] = ($"{Optics}{Rows with { Rows = [] }}", "has no rows"),
        ["not STAR"] = ("0.01 5.2 0.1\n", "line 1: It starts with \"0.01\""),
        ["Extract"] = ($"{Optics}{Rows.Without("AngleRot", "AngleTilt")}", "no 3D orientations"),
        ["Class2D"] = ($"{Optics}{Rows.With("AngleRot", "0").With("AngleTilt", "0")}", "2D classification"),
        ["unset angle"] = ($"{Optics}{Rows.With("AnglePsi", "3", "-999")}", "line 24 is -999"),
        ["subtomograms"] = ($"{Optics.With("ImageDimensionality", "3")}{Rows}", "tomography"),
        ["RELION 4 tomography"] = ($"{Optics}{Rows.With("TomoName", "TS_01")}", "tomography"),
        ["RELION 5 tilt series"] = ($"data_general\n_rlnTomoSubTomosAre2DStacks 1\n{Clean}", "tomography"),
        ["Warp tilt series"] = (
            Legacy.Without("OriginX", "OriginY").With("GroupName", "p1")
                .With("CtfBfactor", "-13", "-26").With("CtfScalefactor", "1", "0.9").ToString(),
            "tomography"),
        ["model"] = ("data_model_general\n_rlnNrClasses 1\n", "model file"),
        ["optimiser"] = ("data_optimiser_general\n_rlnParticleDiameter 200\n", "optimiser file"),
        ["stray token"] =
            (Clean.Replace(" 16000 ", " 16000 x "), "line 24: This row has 12 values, but data_particles has 11"),
        ["stray line"] = ($"{Clean}oops\n", "line 27: This row has 1 values"),
        ["stray token after a label"] = (Clean.Replace("_rlnAngleRot #2", "_rlnAngleRot 2"), "line 13: \"2\" strays"),
        ["label among the rows"] =
            (Clean.Replace("000003@", "_rlnExtra\n000003@"), "line 25: The label _rlnExtra stands among the rows"),
        ["no loop_"] = (Clean.Replace("loop_\n", ""), "line 8: \"1\" belongs to no table"),
        ["short row"] = (Clean[..^8], "line 26: This row has 8 values"),
        ["open quote"] = (Clean.Replace("000002@", "\"000002@"), "line 24: A quote is opened"),
        ["NUL bytes"] = (Clean + new string('\0', 100), "line 27: It holds NUL bytes"),
        ["repeated label"] =
            (Clean.Replace("_rlnAnglePsi", "_rlnAngleRot"), "line 15: The label _rlnAngleRot is repeated"),
        ["NaN angle"] = ($"{Optics}{Rows.With("AngleTilt", "20", "nan")}", "line 24: rlnAngleTilt is \"nan\""),
        ["infinite defocus"] = ($"{Optics}{Rows.With("DefocusU", "1e999")}", "line 23: rlnDefocusU"),
        ["decimal comma"] = (Clean.Replace("5.5", "5,5"), "line 26: rlnAngleRot is \"5,5\""),
        ["third half set"] = ($"{Optics}{Rows.With("RandomSubset", "1", "3")}", "line 24: The half set"),
        ["two files end to end"] = ($"{Legacy}{Legacy}", "second particle table"),
        ["multi-body"] = (
            $"{Clean}{new StarText("images_body_1", "AngleRot AngleTilt AnglePsi", ["0 90 0"])}",
            "multi-body refinement"),
        ["unknown group"] =
            ($"{Optics}{Rows.With("OpticsGroup", "1", "1", "5")}", "line 25: The particle is in optics group 5"),
        ["repeated group"] = (
            $"{Optics with { Rows = [Optics.Rows[0], Optics.Rows[0]] }}{Rows}",
            "line 10: Optics group 1 is defined twice"),
        ["optics table lost"] = ($"{Rows}", "no rlnVoltage"),
        ["half of an origin"] = ($"{Optics}{Rows.Without("OriginYAngst")}", "only one of rlnOriginXAngst"),
        ["volts"] = ($"{Optics.With("Voltage", "300000")}{Rows}", "line 9: rlnVoltage is 300000"),
        ["percent"] = ($"{Optics.With("AmplitudeContrast", "7")}{Rows}", "rlnAmplitudeContrast is 7"),
        ["bad Zernike list"] = ($"{Optics.With("OddZernike", "[1,,2]")}{Rows}", "no list of numbers"),
        ["another box"] = ($"{Optics.With("ImageSize", "16")}{Rows}", "rlnImageSize is 16, but the images"),
        ["no image names"] = ($"{Optics}{Rows.Without("ImageName")}", "no rlnImageName"),
        ["image 0"] = (Clean.Replace("000002@", "0@"), "line 24: The image name \"0@Extract/a.mrcs\""),
        ["no image number"] = (Clean.Replace("000002@", ""), "picks none"),
        ["beyond the stack"] = (Clean.Replace("000003@", "4@"), "line 25: This row asks for image 4, but"),
    };

    private readonly TinyProject _project = new();

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_refusal_names_the_file_and_the_cause(string name)
    {
        string message = _project.Refusal(Cases[name].Text);
        Assert.StartsWith(_project["particles.star"], message);
        Assert.Contains(Cases[name].Message, message);
    }

    [Fact]
    public void A_gzip_file_is_refused_wherever_it_is_cut()
    {
        byte[] packed = RawMrc.Gzip(Encoding.UTF8.GetBytes(Clean));
        for (int length = 3; length < packed.Length; length++)
        {
            File.WriteAllBytes(_project["particles.star"], packed[..length]);
            Assert.Contains("gzip", Assert.Throws<InputException>(() => _project.Load(_project.Options)).Message);
        }
    }

    [Fact]
    public void A_stack_or_a_missing_file_is_no_particle_file()
    {
        Assert.Contains(
            "has no poses", _project.Refusal(Clean, _project.Options with { ParticlesPath = "Extract/a.mrcs" }));
        Assert.Throws<MissingInputException>(
            () => _project.Load(_project.Options with { ParticlesPath = "none.star" }));
    }

    [Fact]
    public void An_endless_line_meets_its_limit() =>
        Assert.Contains("longer than 16 MiB", _project.Refusal(new string('x', InputLimits.LineBytes + 1)));

    public void Dispose() => _project.Dispose();
}
