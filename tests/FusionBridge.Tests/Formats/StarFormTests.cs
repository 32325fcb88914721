using System.Globalization;
using System.Text;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Support.TinyProject;

namespace FusionBridge.Tests.Formats;

/// <summary>Forms of a STAR file that must give what the clean file gives.</summary>
public sealed class StarFormTests : IDisposable
{
    private static readonly Dictionary<string, string> Texts = new()
    {
        ["clean"] = Clean,
        ["CRLF"] = Clean.Replace("\n", "\r\n"),
        ["CR"] = Clean.Replace("\n", "\r"),
        ["tabs"] = Clean.Replace(' ', '\t'),
        ["blank lines and comments"] = Clean.Replace("\n", " # a note\n\n  \n# Å\n"),
        ["no last newline"] = Clean.TrimEnd(),
        ["Ctrl-Z"] = Clean + "\x1A",
        ["Ctrl-Z on the last row"] = Clean.TrimEnd() + "\x1A",
        ["a line longer than the buffer"] = $"#{new string('x', 300_000)}\n{Clean}",
        ["optics last"] = $"{Rows}{Optics}",
        ["data_images"] = $"{Optics}{Rows with { Block = "images" }}",
        ["any block name"] = $"{Optics}{Rows with { Block = "model_class_1" }}",
        ["RELION 5's general block"] = $"data_general\n_rlnTomoSubTomosAre2DStacks 0\n_rlnComment 'a b'\n{Clean}",
        ["optics as keys and values"] =
            "data_optics\n"
            + string.Concat(Optics.Labels.Split(' ').Select(label => $"_rln{label} {Optics.Column(label)[0]}\n"))
            + Rows,
        ["labels without numbers"] = string.Join('\n', Clean.Split('\n').Select(line => line.Split('#')[0])),
        ["labels numbered from 0"] =
            Enumerable.Range(1, 11).Aggregate(Clean, (text, n) => text.Replace($"#{n}\n", $"#{n - 1}\n")),
        ["quoted values"] = $"{Optics}{Rows.With("Comment", "\"a b\"", "'it's #1'", "\"\"", "\"data_x\"")}",
        ["exponents and signs"] = $"{Optics}{Rows.With("DefocusU", "1.5e+04", "+16000.", "2.1E4", "9000.000000")}",
        ["whole numbers as floats"] = $"{Optics}{Rows.With("RandomSubset", "1.0", "2.0", "2.0", "1.0")}",
        ["RELION 3.0"] = $"{Legacy}",
        ["pixel size in each row"] =
            $"{Legacy.Without("DetectorPixelSize", "Magnification").With("ImagePixelSize", "2")}",
        ["origins in pixels beside optics"] =
            $"{Optics}" + Rows.Without("OriginXAngst", "OriginYAngst")
                .With("OriginX", Legacy.Column("OriginX")).With("OriginY", Legacy.Column("OriginY")),
        ["origins in both units"] = $"{Optics}{Rows.With("OriginX", "99").With("OriginY", "99")}",
        ["no rlnImageSize"] = $"{Optics.Without("ImageSize")}{Rows}",
        ["one group and no ids"] = $"{Optics}{Rows.Without("OpticsGroup")}",
        ["unordered and unused ids"] = $"{Optics with { Rows = ["9 1.1 64 300 2.7 0.1", "4 2.0 8 200 1.4 0.07"] }}"
            + Rows.With("OpticsGroup", "4"),
        ["no zero padding"] = Clean.Replace("00000", ""),
        [":mrcs"] = Clean.Replace(".mrcs", ".mrcs:mrcs"),
        ["backslashes"] = Clean.Replace('/', '\\'),
        ["dots in paths"] = Clean.Replace("@Extract/", "@./Extract/../Extract/"),
    };

    private static readonly Dictionary<string, Func<string, byte[]>> Encodings = new()
    {
        ["UTF-8 with a mark"] = text => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
        ["UTF-16 LE"] = text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
        ["UTF-16 BE"] = text => [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(text)],
        ["UTF-16 without a mark"] = Encoding.Unicode.GetBytes,
        ["Latin-1"] = Encoding.Latin1.GetBytes,
        ["gzip"] = text => RawMrc.Gzip(Encoding.UTF8.GetBytes(text)),
        ["gzip in two members"] = text =>
            [.. text.Chunk(400).SelectMany(part => RawMrc.Gzip(Encoding.UTF8.GetBytes(part)))],
        ["gzipped UTF-16"] = text => RawMrc.Gzip([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)]),
    };

    private readonly TinyProject _project = new();

    public static TheoryData<string> TextForms => [.. Texts.Keys];

    public static TheoryData<string> EncodingForms => [.. Encodings.Keys];

    [Theory]
    [MemberData(nameof(TextForms))]
    public void A_form_gives_the_clean_result(string form) => AssertClean(_project.Load(Texts[form]));

    [Theory]
    [MemberData(nameof(EncodingForms))]
    public void An_encoding_gives_the_clean_result_with_spaces_and_accents_in_paths(string form)
    {
        Directory.Move(_project["Extract"], _project["Größe Å"]);
        string text =
            "# 2 Å\n" + Clean.Replace("0000", "\"0000").Replace("Extract", "Größe Å").Replace(".mrcs", ".mrcs\"");
        File.WriteAllBytes(_project["particles.star"], Encodings[form](text));
        AssertClean(_project.Load(_project.Options));
    }

    [Fact]
    public void A_clean_file_needs_no_remark()
    {
        using LoadedParticles loaded = _project.Load(Clean);
        Assert.Empty(_project.Notices.Entries);
        Assert.True(loaded.HasGivenHalfSets);
        Assert.Equal(
            [_project["particles.star"], _project["Extract/a.mrcs"], _project["Extract/b.mrcs"]], loaded.InputFiles);
    }

    [Fact]
    public void A_locale_with_decimal_commas_changes_nothing()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = commas;
        AssertClean(_project.Load(Clean));
    }

    [Fact]
    public void Line_ends_are_counted_once_wherever_the_buffer_ends()
    {
        _project.Write("lines.txt", string.Concat(Enumerable.Repeat("a\r\n", 100_000)));
        Assert.Equal(Enumerable.Repeat("a", 100_000), TextInput.ReadLines(_project["lines.txt"]));
    }

    [Fact]
    public void Aberrations_and_the_rest_of_the_ctf_are_read()
    {
        StarText optics = Optics.With("BeamTiltX", "0.1").With("BeamTiltY", "-0.2").With("OddZernike", "[1,2.5,-3e-1]")
            .With("EvenZernike", "[4]").With("MagMat00", "1.01").With("MagMat01", "0.02").With("MagMat10", "0.03")
            .With("MagMat11", "0.99").With("CtfDataAreCtfPremultiplied", "1");
        StarText particles = Rows.Without("DefocusV").With("PhaseShift", "90").With("CtfBfactor", "50")
            .With("CtfScalefactor", "0.5");
        using LoadedParticles loaded = _project.Load($"{optics}{particles}");
        OpticsGroup group = loaded.Set.Optics[0];
        Assert.Equal(
            (0.1, -0.2, CtfState.Premultiplied),
            (group.BeamTiltXMilliradians, group.BeamTiltYMilliradians, group.CtfState));
        Assert.Equal([1, 2.5, -0.3], group.OddZernike);
        Assert.Equal([4], group.EvenZernike);
        Assert.Equal(new Magnification(1.01, 0.02, 0.03, 0.99), group.Magnification);
        Assert.Equal(new CtfParameters(15000, 15000, 45, 90, 50, 0.5f), loaded.Set.Particles.Span[0].Ctf);
    }

    [Fact]
    public void Groups_keep_the_order_of_their_table_and_their_own_pixel_and_box()
    {
        RawMrc.Random(12, 12, 3).Save(_project["Extract/b.mrcs"]);
        StarText optics = Optics with { Rows = ["7 1.5 12 300 2.7 0.1", "2 2.0 8 200 1.4 0.07"] };
        using LoadedParticles loaded = _project.Load($"{optics}{Rows.With("OpticsGroup", "2", "2", "7")}");
        Assert.Equal([(1.5, 12), (2, 8)], loaded.Set.Optics.Select(group => (group.PixelSizeAngstrom, group.BoxSize)));
        Assert.Equal([1, 1, 0, 0], loaded.Set.Particles.ToArray().Select(particle => particle.OpticsIndex));
    }

    [Fact]
    public void One_table_is_split_into_groups_by_its_settings_and_its_stacks_boxes()
    {
        RawMrc.Random(12, 12, 3).Save(_project["Extract/b.mrcs"]);
        using LoadedParticles loaded =
            _project.Load($"{Legacy.With("Magnification", "25000", "25000", "25000", "50000")}");
        Assert.Equal(
            [(2, 8), (2, 12), (1, 12)], loaded.Set.Optics.Select(group => (group.PixelSizeAngstrom, group.BoxSize)));
        Assert.Equal(-3, loaded.Set.Particles.Span[3].Pose.ShiftXAngstrom);
    }

    [Fact]
    public void The_writer_quotes_what_would_be_misread()
    {
        string[] texts = ["plain", "two words", "", "_label", "#hash", "data_x", "it's so", "say \"so\" twice", "Å"];
        AtomicFile.Write(_project["out.star"], stream =>
        {
            using var writer = new StarWriter(stream);
            writer.BeginTable("texts", "rlnComment", "rlnNumber");
            Array.ForEach(texts, text => writer.WriteRow(text, 0.1 + 0.2));
            Assert.Throws<InputException>(() => writer.WriteRow("two\nlines", 0));
        });
        using StarReader star = StarReader.Open(_project["out.star"]);
        Assert.True(star.NextTable());
        Assert.All(
            texts,
            text => Assert.Equal((true, text, 0.1 + 0.2), (star.NextRow(), star.Text(0).ToString(), star.Number(1))));
        Assert.False(star.NextRow());
    }

    public void Dispose() => _project.Dispose();
}
