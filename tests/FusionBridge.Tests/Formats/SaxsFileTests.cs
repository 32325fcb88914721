using System.Globalization;
using System.IO.Compression;
using System.Text;
using FusionBridge.Formats;
using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Tests.Formats;

public sealed class SaxsFileTests
{
    private static readonly SaxsPoint[] Clean = [.. Enumerable.Range(1, 40).Select(i =>
        new SaxsPoint(
            i / 200.0, i == 38 ? -0.25 : Math.Round(1000 * Math.Exp(-i * i / 130.0) + 2, 3), 0.5 + i / 64.0))];

    private static readonly string Plain = Rows(p => $"{p.Q} {p.Intensity} {p.Error}");

    private static readonly Dictionary<string, string> Forms = new()
    {
        ["ATSAS"] =
            "Sample description: x\nSample: c= 1.0 mg/ml\n"
            + $"{Rows(p => $"  {p.Q:E6}  {p.Intensity:E6}  {p.Error:E6}")}creator: almerge\n",
        ["RAW with JSON below"] =
            $"### DATA:\n40\n{Plain}\n### HEADER:\n{{\n \"a\": [\n 1.5,\n 2.5\n ],\n \"b\": [1, 2, 3]\n}}\n",
        ["JSON above"] = $"{{\"range\": [\n0.1, 0.2,\n0.3]}}\n{Plain}",
        ["a bare count"] = $" TIME\n 1.0\n 40\n{Plain}",
        ["a header of three numbers"] = $"40 1.54 0\n{Plain}",
        ["a header of numbers and a heading"] = $"0.001 12 3\nq I err\n{Plain}",
        ["a footer of numbers"] = $"{Plain}25.0 1.54\n",
        ["a header that could be a row"] = $"0.012 2 0.01\n{Plain}",
        ["a footer of three large numbers"] = $"{Plain}27.4 43.1 0.2\n",
        ["a footer of three small numbers"] = $"{Plain}0.052 1 0.01\n",
        ["tabs, blank lines and no last newline"] = Rows(p => $"{p.Q}\t{p.Intensity}\t{p.Error}\n").TrimEnd(),
        ["CRLF and Ctrl-Z"] = Plain.ReplaceLineEndings("\r\n") + "\u001A",
        ["comments among the rows"] = Rows(p => $"{p.Q} {p.Intensity} {p.Error} # ok\n# next"),
        ["a heading repeated"] = Plain.Replace("\n0.1 ", "\nq I err\n0.1 ", StringComparison.Ordinal),
        ["CSV"] = $"q,I,error\n{Rows(p => $"{p.Q},{p.Intensity},{p.Error}")},,\n",
        ["CSV with remarks"] = Rows(p => $"{p.Q},{p.Intensity},{p.Error},frame one"),
        ["CSV with a few remarks"] = Rows(p => $"{p.Q},{p.Intensity},{p.Error},{(p.Q > 0.1 ? "beam, low" : "")}"),
        ["tabs with remarks"] =
            $"q\tI\terror\tremark\n{Rows(p => $"{p.Q}\t{p.Intensity}\t{p.Error}\tok, run 2; new")}",
        ["spaces with remarks"] = Rows(p => $"{p.Q} {p.Intensity} {p.Error} 2024-01-05 frame 7"),
        ["remarks first"] = $"sample;q;I;error\n{Rows(p => $"hen lysozyme;{p.Q};{p.Intensity};{p.Error}")}",
        ["remarks between"] = Rows(p => $"{p.Q}\t{p.Intensity}\tgood frame\t{p.Error}"),
        ["facts that name other axes"] = $"2theta: 0.0\nTime 5\nR. Franklin\n{Plain}",
        ["a named fit before the measurement"] =
            $"q I_fit I_exp sigma\n{Rows(p => $"{p.Q} {p.Intensity + 1} {p.Intensity} {p.Error}")}",
        ["RAW's .ift"] =
            $"# BIFT\n# R P(R) Error\n{string.Concat(Enumerable.Range(0, 101).Select(r => $"{r} 0.5 0.01\n"))}\n"
            + $"# Q I(Q) Error Fit\n{Rows(p => $"{p.Q} {p.Intensity} {p.Error} 1")}\n"
            + $"# Q_extrap Fit_extrap\n0 1\n0.002 1\n{Rows(p => $"{p.Q} 1")}",
        ["CSV with spaces"] = Rows(p => $"{p.Q} , {p.Intensity}, {p.Error},"),
        ["CSV with a row number"] =
            $",a,b,c\n{Rows(p => $"{Math.Round(200 * p.Q) - 1},{p.Q},{p.Intensity},{p.Error}")}",
        ["CSV with quoted decimal commas"] =
            Rows(p => $"\"{p.Q}\"|\"{p.Intensity}\"|\"{p.Error}\"").Replace('.', ',').Replace('|', ','),
        ["semicolons and decimal commas"] = Rows(p => $"{p.Q};{p.Intensity};{p.Error}").Replace('.', ','),
        ["tabs and decimal commas"] = Rows(p => $"{p.Q}\t{p.Intensity}\t{p.Error}").Replace('.', ','),
        ["named columns in another order"] = $"sigma,I(q),q\n{Rows(p => $"{p.Error},{p.Intensity},{p.Q}")}",
        ["three-digit exponents"] =
            Rows(p => $"{p.Q:0.000000e+000} {p.Intensity:0.000000e+000} {p.Error:0.000000e+000}"),
        ["Fortran's D"] = Rows(p => $"{p.Q:E6} {p.Intensity:E6} {p.Error:E6}").Replace('E', 'D'),
        ["Fortran's exponent without a letter"] =
            Rows(p => $"{p.Q:E6} {p.Intensity:E6} {p.Error:E6}").Replace("E", "", StringComparison.Ordinal),
        ["a fourth column of resolution"] = Rows(p => $"{p.Q} {p.Intensity} {p.Error} 0.002"),
        ["five columns"] = Rows(p => $"{p.Q} {p.Intensity} {p.Error} 0.002 1"),
        ["CRYSOL's fit"] =
            "x.pdb Dro:0.05 Chi^2: 1.4\n0 0 0 1002\n0.002 0 0 1001\n"
            + Rows(p => $"{p.Q} {p.Intensity} {p.Error} {p.Intensity + 1}"),
        ["a fit with the model third"] = Rows(p => $"{p.Q} {p.Intensity} {p.Intensity + 1} {p.Error}"),
        ["GNOM"] =
            "#### G N O M\n S  J EXP  ERROR  J REG  I REG\n\n0 1002\n0.002 1001\n"
            + Rows(p => $"{p.Q} {p.Intensity} {p.Error} 1 1")
            + "\nDistance distribution\n R P(R) ERROR\n"
            + string.Concat(Enumerable.Range(0, 101).Select(r => $"{r} 0.5 0.01\n")),
        ["descending q"] = string.Join('\n', Enumerable.Reverse(Plain.Split('\n'))),
        ["rows written twice"] = Rows(p => $"{p.Q} {p.Intensity} {p.Error}\n{p.Q} {p.Intensity} {p.Error}"),
        ["NaN rows and zero padding"] =
            $"0.001 nan nan\n0.002 -nan(ind) 1\n0.003 0 0\n{Plain}0.21 inf 1\n0 0 0\n0 0 0\n",
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Each_form_gives_the_clean_points(string form)
    {
        RawCurve curve = Read(Encoding.UTF8.GetBytes(Forms[form]));

        Assert.Equal(Clean, curve.Points);
        Assert.False(curve.ErrorsEstimated);
        Assert.Null(curve.StatedUnit);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void Encodings_and_gzip_keep_the_points_and_the_unit(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write([.. encoding.Preamble, .. encoding.GetBytes($"# q (1/Å)\n{Plain}")]);
        }

        RawCurve curve = Read(packed.ToArray());

        Assert.Equal(Clean, curve.Points);
        Assert.Equal(QUnit.InverseAngstrom, curve.StatedUnit);
    }

    [Theory]
    [InlineData("# q_nm^-1  I  sigma", QUnit.InverseNanometre)]
    [InlineData("s, nm-1", QUnit.InverseNanometre)]
    [InlineData("\"unit\": \"1/nm\"", QUnit.InverseNanometre)]
    [InlineData("Q (nm⁻¹)", QUnit.InverseNanometre)]
    [InlineData("q(A-1) I(q) error", QUnit.InverseAngstrom)]
    [InlineData("REMARK 265 q : defined in inverse Angstroms", QUnit.InverseAngstrom)]
    [InlineData("#Q (1/A)  I (1/cm)", QUnit.InverseAngstrom)]
    [InlineData("Wavelength [nm]: 0.124", null)]
    [InlineData("Sample A-1 in buffer", null)]
    [InlineData("Parent(s): /data/run1/A/1/a.dat", null)]
    [InlineData("q converted from 1/nm to 1/A", null)]
    public void The_unit_is_read_from_the_header_or_the_footer(string words, QUnit? unit)
    {
        Assert.Equal(unit, Parse($"{words}\n{Plain}").StatedUnit);
        Assert.Equal(unit, Parse($"{Plain}{words}\n").StatedUnit);
    }

    [Theory]
    [InlineData("{0} {1}")]
    [InlineData("{0},{1},")]
    [InlineData("{0} {1} 0")]
    [InlineData("{0} {1} {1}")]
    [InlineData("{0} {1} 9000 5000 1")]
    public void Errors_that_are_missing_zero_or_a_model_are_estimated_with_a_warning(string row)
    {
        var notices = new NoticeLog();

        const double Sigma = 5;
        var noise = new MathNet.Numerics.Distributions.Normal(0, Sigma, new Random(1));
        (double Q, double Intensity)[] points = [.. Enumerable.Range(1, 600).Select(i =>
            (i / 3000.0, Math.Round(1000 * Math.Exp(-i * i / 3e4) + 50 + noise.Sample(), 3)))];

        RawCurve curve =
            Parse(string.Join('\n', points.Select(p => string.Format(null, row, p.Q, p.Intensity))), notices);

        Assert.True(curve.ErrorsEstimated);
        Assert.Equal(points.Select(p => p.Intensity), curve.Points.Select(p => p.Intensity));
        Assert.Equal(Sigma, curve.Points.Average(point => point.Error), 0.1 * Sigma);
        Assert.All(curve.Points, point => Assert.InRange(point.Error, Sigma / 2.5, 2 * Sigma));
        Assert.Contains(
            notices.Entries,
            notice =>
                notice.Level == NoticeLevel.Warning && notice.Text.Contains("estimated", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("")]
    [InlineData("REMARK COLUMNS : q, I(q), error\nREMARK q : in inverse Angstroms\n")]
    public void A_curve_that_is_mostly_noise_keeps_its_errors_and_a_model_is_still_none(string header)
    {
        var noise = new MathNet.Numerics.Distributions.Normal(0, 5, new Random(1));
        (double Q, double Noise)[] points = [.. Enumerable.Range(1, 300).Select(i => (i / 1e3, noise.Sample()))];

        RawCurve weak = Parse(header + string.Concat(points.Select(p => Invariant($"{p.Q} {1 + p.Noise} 5\n"))));
        RawCurve fitted = Parse(string.Concat(points.Select(p => Invariant($"{p.Q} {15 + p.Noise} 15\n"))));

        Assert.All(weak.Points, point => Assert.Equal(5, point.Error));
        Assert.True(fitted.ErrorsEstimated);
    }

    [Fact]
    public void Dropped_rows_are_counted()
    {
        var notices = new NoticeLog();

        Assert.Equal(46, Parse(Forms["NaN rows and zero padding"], notices).RowCount);
        Assert.Collection(
            notices.Entries,
            notice => Assert.Contains("3 rows were left out for holding NaN", notice.Text),
            notice => Assert.Contains("3 rows were left out as zero padding", notice.Text));
    }

    [Theory]
    [InlineData(2, "0.01 x 1")]
    [InlineData(20, "0.1 48.1")]
    [InlineData(20, "0.1 48.1 1 1")]
    [InlineData(39, "0.195 2.0.1 1")]
    public void A_damaged_row_is_refused_with_its_line(int line, string text)
    {
        string[] lines = Plain.Split('\n');
        lines[line - 1] = text;

        InputException refusal = Assert.Throws<InputException>(() => Parse(string.Join('\n', lines)));

        Assert.Equal(("curve.dat", $"line {line}"), (refusal.File, refusal.Place));
    }

    [Theory]
    [InlineData(" ", "#,0")]
    [InlineData("\t", "#,0.00")]
    [InlineData(";", "# ##0.00")]
    public void Thousands_separators_cost_no_rows_in_silence(string separator, string format)
    {
        string Grouped(double value) => (10 * value).ToString(format, CultureInfo.InvariantCulture);
        string text = Rows(p => $"{p.Q}{separator}{Grouped(p.Intensity)}{separator}{p.Error}");

        Assert.Contains("Expected 3 numbers", Assert.Throws<InputException>(() => Parse(text)).Message);
    }

    [Theory]
    [InlineData("", "no table")]
    [InlineData("data_particles\nloop_\n_rlnAngleRot\n", "no table")]
    [InlineData("0,1;5.5;1.5\n0,2;4.5;1.5\n0,3;3.5;1.5\n", "no table")]
    [InlineData("0.1 5 1\n0.2 4 1\n0.3 3 1\n", "3 usable points")]
    public void What_is_no_curve_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Parse(text)).Message);

    [Fact]
    public void Ambiguous_tables_are_refused_or_warned_of()
    {
        Assert.Contains(
            "2 measured curves", Assert.Throws<InputException>(() => Parse($"{Plain}Frame two\n{Plain}")).Message);
        string other = Rows(p => $"{p.Q + 0.001} {2 * p.Intensity} {p.Error}");
        Assert.Contains("point 41: q starts", Assert.Throws<InputException>(() => Parse($"{Plain}\n{other}")).Message);
        Assert.Contains("logarithms", Assert.Throws<InputException>(() => Parse($"q log10(I) err\n{Plain}")).Message);
        Assert.Contains(
            "logarithms", Assert.Throws<InputException>(() => Parse(Rows(p => $"{p.Q} {-p.Q} 0.01"))).Message);
        Assert.Contains(
            "no q", Assert.Throws<InputException>(() => Parse(Rows(p => $"{p.Q * 1000} {p.Intensity} 1"))).Message);

        var notices = new NoticeLog();
        Parse($"{Plain}{Plain}", notices);
        Parse($"{Plain}0.205 2.", notices);
        Assert.Contains(notices.Entries, notice => notice.Text.Contains("q starts again", StringComparison.Ordinal));
        Assert.Contains(
            notices.Entries,
            notice => notice.Text.Contains("line 41: This row is incomplete", StringComparison.Ordinal));
    }

    [Fact]
    public void A_written_curve_reads_back_with_its_unit()
    {
        using var scratch = new Scratch();

        SaxsFile.Write(scratch["a.dat"], new SaxsCurve(Clean), "two\n1 2 3");
        RawCurve curve = SaxsFile.Read("a.dat", new FileScope(scratch.Path), new NoticeLog());

        Assert.Equal(Clean, curve.Points);
        Assert.Equal(QUnit.InverseAngstrom, curve.StatedUnit);
    }

    [Fact]
    public void Mutated_files_give_a_sound_curve_or_an_input_error()
    {
        string[] junk = "| |\n|,|;|-|e|9|0|.|\"|#|nan|1e308|1e-320|e37|e-37|J EXP|D+9999999999".Split('|');
        string[] forms = [.. Forms.Values];
        int read = 0;
        for (int seed = 0; seed < 3000; seed++)
        {
            var random = new Random(seed);
            var text = new StringBuilder(forms[seed % forms.Length]);
            for (int edit = random.Next(1, 5); edit > 0 && text.Length > 0; edit--)
            {
                int at = random.Next(text.Length);
                text.Remove(at, Math.Min(text.Length - at, random.Next(8) == 0 ? random.Next(900) : random.Next(3)))
                    .Insert(at, junk[random.Next(junk.Length)]);
            }

            try
            {
                IReadOnlyList<SaxsPoint> points =
                    Parse(text.ToString()).Settle(null, null, new NoticeLog()).Trusted.Points;
                Assert.All(
                    points,
                    p => Assert.True(
                        p.Q >= 0 && double.IsFinite(p.Q + p.Intensity + p.Error) && p.Error > 0, $"seed {seed}"));
                Assert.All(
                    points.Zip(points.Skip(1)), pair => Assert.True(pair.First.Q < pair.Second.Q, $"seed {seed}"));
                read++;
            }
            catch (InputException refusal)
            {
                Assert.Equal("curve.dat", refusal.File);
            }
        }

        Assert.InRange(read, 300, 2700);
    }

    private static string Rows(Func<SaxsPoint, FormattableString> row) =>
        string.Concat(Clean.Select(p => Invariant(row(p)) + "\n"));

    private static RawCurve Parse(string text, NoticeLog? notices = null) =>
        SaxsFile.Choose(SaxsText.Read(text.Split('\n'), "curve.dat", false), null, "curve.dat", notices ?? new());

    private static RawCurve Read(byte[] bytes)
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["Kurve für Å.dat"], bytes);
        return SaxsFile.Read(scratch["Kurve für Å.dat"], FileScope.Default, new NoticeLog());
    }
}
