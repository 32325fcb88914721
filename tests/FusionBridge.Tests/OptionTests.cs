using System.Reflection;
using FusionBridge.Cli;
using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Scattering;
using FusionBridge.Workflows;

namespace FusionBridge.Tests;

/// <summary>The records, the flags and the proto agree. tests/python/test_options.py adds Python to that.</summary>
public sealed class OptionTests
{
    /// <summary>The main input, and what only a program can give.</summary>
    private static readonly string[] NoOptions =
        ["ParticlesPath", "Particles", "MapPath", "Map", "Curve", "Mpi", "Scope"];

    [Theory]
    [InlineData(typeof(FuseOptions))]
    [InlineData(typeof(ReconstructOptions))]
    [InlineData(typeof(CheckOptions))]
    public void Each_property_has_a_flag_and_a_field_of_the_same_name(Type record) => Assert.All(
        record.GetProperties().Select(property => property.Name).Except(NoOptions),
        property =>
        {
            string flag = Assert.Single(Flags.All, flag => flag.Property == property).Name;
            string keyword = Assert.Single(Fields.All, field => field.Property == property).Keyword;
            Assert.Equal(
                flag switch { "--class" => "class_number", "--html" => "out", _ => flag[2..].Replace('-', '_') },
                keyword);
        });

    [Fact]
    public void The_same_options_give_the_same_record_by_flags_and_by_fields()
    {
        (System.CommandLine.Command verb, var read) = FuseCommand.Define();
        var task = new Fuse
        {
            Particles = new() { Sym = "D2", ClassNumber = 2, PixelSize = 1.5, PhaseFlipped = true, Threads = 3 },
            Saxs = new() { Path = "c.dat", Unit = Curve.Types.Unit.InverseNanometre, Curve_ = 2 },
            Out = "o",
            Method = Fuse.Types.Method.Harmonic,
            HalfMaps = { "a", "b" },
            Diameter = 90,
            Force = true,
        };
        var expected = new FuseOptions
        {
            ParticlesPath = "p.star",
            Symmetry = "D2",
            ClassNumber = 2,
            PixelSizeAngstrom = 1.5,
            PhaseFlipped = true,
            Threads = 3,
            CurvePath = "c.dat",
            CurveNumber = 2,
            CurveUnit = QUnit.InverseNanometre,
            OutputDirectory = "o",
            Method = FusionMethod.Harmonic,
            HalfMaps = new("a", "b"),
            DiameterAngstrom = 90,
            Force = true,
        };

        Assert.Equal(expected, Fields.Fill(new FuseOptions { ParticlesPath = "p.star" }, task, FileScope.Default));
        Assert.Equal(expected, read(verb.Parse(
            "p.star --sym D2 --class 2 --pixel-size 1.5 --phase-flipped --threads 3 --saxs c.dat --saxs-unit nm "
            + "--saxs-curve 2 --out o --method harmonic --half-maps a b --diameter 90 --force")));
    }

    [Fact]
    public void Each_front_end_spells_an_option_in_its_own_terms()
    {
        OptionTerms python = ClientTerms.Of(new() { Terms = Request.Types.Terms.Python }), grpc = ClientTerms.Of(new());

        Assert.Equal("Force = true, CurveUnit = QUnit.InverseNanometre, ClassNumber", Words());
        Assert.Equal("--force, --saxs-unit nm, --class", Flags.Terms.Speak(Words));
        Assert.Equal("force=True, saxs_unit=\"nm\", class_number", python.Speak(Words));
        Assert.Equal("force: true, saxs.unit: UNIT_INVERSE_NANOMETRE, class_number", grpc.Speak(Words));

        static string Words() => $"{Mention.Force.On}, {Mention.CurveUnit.Is(QUnit.InverseNanometre)}, {Mention.Class}";
    }

    [Fact]
    public void Every_option_that_a_message_names_exists() => Assert.All(
        typeof(Mention).GetProperties(BindingFlags.Public | BindingFlags.Static),
        mention => Assert.Contains(Flags.All, flag => flag.Property == ((Mention)mention.GetValue(null)!).Property));
}
