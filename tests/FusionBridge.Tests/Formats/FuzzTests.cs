using System.Text;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Support.TinyProject;

namespace FusionBridge.Tests.Formats;

/// <summary>
/// Seeded mutations of good files. Any outcome but a result or an input error is a fault. FUSIONBRIDGE_FUZZ_ROUNDS asks
/// for a longer run.
/// </summary>
public sealed class FuzzTests : IDisposable
{
    private static readonly int Rounds =
        int.Parse(Environment.GetEnvironmentVariable("FUSIONBRIDGE_FUZZ_ROUNDS") ?? "500", null);

    private static readonly int[] Words =
        [0, 1, -1, 2, 12, 101, 255, 256, 65536, int.MaxValue, int.MinValue, 0x7FC00000, 0x7F7FFFFF];

    private static readonly string[] Tokens =
    [
        "", "0", "-1", "1e308", "1e-320", "99999999999", "nan", "\"\"", "'", "#", "_", "@", "1@", "1@/", "1@..", "[",
        "[]", "loop_", "data_", "data_optics", "\n", "\ndata_\n", "\nloop_\n", "_rlnImageSize", "_rlnOriginX",
        "_rlnClassNumber", "Å", new('9', 400),
    ];

    private readonly TinyProject _project = new();

    [Theory]
    [InlineData("modern")]
    [InlineData("legacy")]
    [InlineData("gzip")]
    [InlineData("UTF-16")]
    public void Star_files(string form)
    {
        string text = form == "legacy"
            ? $"{Legacy}"
            : $"{Optics.With("OddZernike", "[1,2]").With("MagMat00", "1")}{Rows}";
        byte[] bytes = (form == "UTF-16" ? Encoding.Unicode : Encoding.UTF8).GetBytes(text);
        Fuzz(
            "particles.star", form == "gzip" ? RawMrc.Gzip(bytes) : bytes, Inspect, _ => LoadAndRead("particles.star"));
    }

    [Fact]
    public void CryoSparc_files() => Fuzz("a.cs", RawNpy.Tiny.ToBytes(), Inspect, _ => LoadAndRead("a.cs"));

    [Fact]
    public void Passthrough_files()
    {
        File.WriteAllBytes(_project["a.cs"], RawNpy.Tiny.Only("uid", "alignments3D").ToBytes());
        Fuzz("passthrough.cs", RawNpy.Tiny.Only("uid", "blob", "ctf").ToBytes(), _ => LoadAndRead("a.cs"));
    }

    [Fact]
    public void CryoSparc_groups()
    {
        File.WriteAllBytes(_project["a.cs"], RawNpy.Tiny.ToBytes());
        string group = RawNpy.Group("particles", "particle", ("alignments3D", "a.cs"), ("blob", "a.cs"));
        Fuzz("a.csg", Encoding.UTF8.GetBytes(group), _ => LoadAndRead("."));
    }

    [Fact]
    public void Spider_stacks()
    {
        _project.Write("particles.star", $"{Legacy}");
        Fuzz("Extract/b.mrcs", Stacks[1].ToSpider(), Inspect, _ => LoadAndRead("particles.star"));
    }

    [Fact]
    public void SasCif_files() => Fuzz("a.cif", Encoding.UTF8.GetBytes(CurveFiles.SasCif), ReadCurve);

    [Fact]
    public void CanSas_files() => Fuzz("a.xml", Encoding.UTF8.GetBytes(CurveFiles.CanSas), ReadCurve);

    [Theory]
    [InlineData("entries.h5")]
    [InlineData("series.h5")]
    public void NxCanSas_files(string name)
    {
        CurveFiles.WriteHdf5(_project.Path);
        Fuzz(name, File.ReadAllBytes(_project[name]), ReadCurve);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(101, false)]
    [InlineData(12, true)]
    public void Mrc_files(int mode, bool gzip)
    {
        _project.Write("particles.star", $"{Legacy}");
        Fuzz(
            "Extract/b.mrcs",
            (Stacks[1] with { Mode = mode }).ToBytes(),
            gzip ? Pack : _ => { },
            Inspect,
            ReadMap,
            _ => LoadAndRead("particles.star"));

        static void Pack(string path) => File.WriteAllBytes(path, RawMrc.Gzip(File.ReadAllBytes(path)));

        static void ReadMap(string path) => Assert.True(MrcFile.ReadMap(path, new NoticeLog()).PixelSizeAngstrom > 0);
    }

    [Fact]
    public void Job_settings()
    {
        _project.Write("run_data.star", Clean);
        byte[] settings =
        [
            .. "data_optimiser_general\n_rlnParticleDiameter 12\n_rlnSolventMaskName mask.mrc\n_rlnDoAutoRefine 1\n"u8,
        ];
        Fuzz("run_optimiser.star", settings, _ => Inspect(_project.Path), _ => LoadAndRead("."));
    }

    public void Dispose() => _project.Dispose();

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        // Headers are short and matter most, so half of the mutations fall into the first hundred bytes.
        int at = random.Next(Math.Min(bytes.Length, random.Next(2) == 0 ? 100 : int.MaxValue) + 1);
        int end = Math.Min(bytes.Length, at + random.Next(40)), word = at / 4 * 4;
        int tokenStart = bytes.AsSpan(..at).LastIndexOfAny(" \n'("u8) + 1;
        int tokenEnd = at + Math.Max(0, bytes.AsSpan(at).IndexOfAny(" \n',"u8));
        return random.Next(12) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[at..]],
            3 or 4 => [.. bytes[..at], (byte)random.Next(256), .. bytes.Skip(at + 1)],
            5 or 6 or 7 =>
                [.. bytes[..word], .. BitConverter.GetBytes(Words[random.Next(Words.Length)]), .. bytes.Skip(word + 4)],
            _ =>
            [
                .. bytes[..tokenStart], .. Encoding.UTF8.GetBytes(Tokens[random.Next(Tokens.Length)]),
                .. bytes[tokenEnd..],
            ],
        };
    }

    private void Fuzz(string name, byte[] good, params Action<string>[] uses)
    {
        int refusals = 0;
        for (int seed = 0; seed < Rounds; seed++)
        {
            var random = new Random(seed);
            File.WriteAllBytes(
                _project[name],
                Enumerable.Range(0, random.Next(1, 4)).Aggregate(good, (bytes, _) => Mutate(bytes, random)));
            foreach (Exception? outcome in uses.Select(use => Record.Exception(() => use(_project[name]))))
            {
                Assert.True(outcome is null or InputException, $"Seed {seed}: {outcome}");
                refusals += outcome is null ? 0 : 1;
            }
        }

        Assert.NotEqual(0, refusals);
    }

    private static void ReadCurve(string path) => Assert.All(
        SaxsFile.Read(path, FileScope.Default, new NoticeLog(), number: 1).Points,
        point => Assert.True(double.IsFinite(point.Q + point.Intensity) && point.Error > 0));

    private void Inspect(string path)
    {
        Inspection inspection = InspectWorkflow.Run(new InspectOptions(path) { Scope = Confined });
        Assert.NotEmpty(inspection.ToJson() + inspection.ToText());
    }

    private FileScope Confined => new(_project.Path, _project.Path);

    private void LoadAndRead(string path)
    {
        using LoadedParticles loaded =
            ParticleLoader.Load(new FuseOptions { ParticlesPath = path, Scope = Confined }, true, new NoticeLog());
        foreach (Particle particle in loaded.Set.Particles.Span)
        {
            int box = loaded.Set.Optics[particle.OpticsIndex].BoxSize;
            loaded.Set.Images!.Read(particle.Image, new float[box * box]);
            Assert.True(
                particle.HalfSet is 1 or 2 && float.IsFinite(particle.Pose.ShiftXAngstrom + particle.Pose.RotDegrees));
        }
    }
}
