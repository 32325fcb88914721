using FusionBridge.Microscopy;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Support;

/// <summary>
/// Four particles in two stacks. Tests write them in other forms, and expect what the clean form gives.
/// </summary>
internal sealed class TinyProject : IDisposable
{
    public const int Box = 8;

    public static readonly Particle[] CleanParticles =
    [
        new(new(10, 20, 30, 2, -4), new(15000, 14000, 45), new(0, 0), 0, 1),
        new(new(-40, 150, 60, -1, 0.5f), new(16000, 15500, -10), new(0, 1), 0, 2),
        new(new(170, 95, -120, 0, 3), new(21000, 21100, 80), new(1, 2), 0, 2),
        new(new(5.5f, 70, 0, -6, 1), new(9000, 9100, 0), new(1, 0), 0, 1),
    ];

    private readonly Scratch _scratch = new();

    public TinyProject()
    {
        Stacks[0].Save(this["Extract/a.mrcs"]);
        Stacks[1].Save(this["Extract/b.mrcs"]);
    }

    public static RawMrc[] Stacks { get; } = [RawMrc.Random(Box, Box, 2, seed: 1), RawMrc.Random(Box, Box, 3, seed: 2)];

    public static StarText Optics { get; } = new(
        "optics",
        "OpticsGroup ImagePixelSize ImageSize Voltage SphericalAberration AmplitudeContrast",
        ["1 2.0 8 200 1.4 0.07"]);

    public static StarText Rows { get; } = new(
        "particles",
        "ImageName AngleRot AngleTilt AnglePsi OriginXAngst OriginYAngst DefocusU DefocusV DefocusAngle RandomSubset "
        + "OpticsGroup",
        [
            "000001@Extract/a.mrcs 10 20 30 2 -4 15000 14000 45 1 1",
            "000002@Extract/a.mrcs -40 150 60 -1 0.5 16000 15500 -10 2 1",
            "000003@Extract/b.mrcs 170 95 -120 0 3 21000 21100 80 2 1",
            "000001@Extract/b.mrcs 5.5 70 0 -6 1 9000 9100 0 1 1",
        ]);

    /// <summary>
    /// The same particles as RELION 3.0 has them: one table, origins in pixels, pixel size by magnification.
    /// </summary>
    public static StarText Legacy { get; } = (Rows with { Block = "" })
        .Without("OpticsGroup", "OriginXAngst", "OriginYAngst")
        .With("OriginX", "1", "-0.5", "0", "-3").With("OriginY", "-2", "0.25", "1.5", "0.5")
        .With("Voltage", "200").With("SphericalAberration", "1.4").With("AmplitudeContrast", "0.07")
        .With("DetectorPixelSize", "5").With("Magnification", "25000");

    public static string Clean { get; } = $"{Optics}{Rows}";

    public NoticeLog Notices { get; } = new();

    public FuseOptions Options => new() { ParticlesPath = "particles.star", Scope = new FileScope(_scratch.Path) };

    public string Path => _scratch.Path;

    public string Said => string.Join('\n', Notices.Entries.Select(notice => notice.Text));

    public string this[string name] => _scratch[name];

    public static void AssertClean(LoadedParticles loaded)
    {
        using (loaded)
        {
            AssertClean(loaded.Set);
        }
    }

    public static void AssertClean(ParticleSet set)
    {
        OpticsGroup optics = Assert.Single(set.Optics);
        Assert.Equal(
            (2, Box, 200, 1.4f, 0.07f, CtfState.Raw),
            (optics.PixelSizeAngstrom, optics.BoxSize, optics.VoltageKilovolts,
                (float)optics.SphericalAberrationMillimetres, (float)optics.AmplitudeContrast, optics.CtfState));
        Assert.Equal(CleanParticles, set.Particles.ToArray());
        AssertCleanImages(set);
    }

    public static void AssertCleanImages(ParticleSet set)
    {
        float[] pixels = new float[Box * Box];
        foreach ((Particle particle, Particle clean) in set.Particles.ToArray().Zip(CleanParticles))
        {
            set.Images!.Read(particle.Image, pixels);
            Assert.Equal(
                Stacks[clean.Image.Stack].Values.AsSpan(clean.Image.Index * pixels.Length, pixels.Length).ToArray(),
                pixels);
        }
    }

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public LoadedParticles Load(RunOptions options) => ParticleLoader.Load(options, withImages: true, Notices);

    public LoadedParticles Load(string star, RunOptions? options = null)
    {
        Write("particles.star", star);
        return Load(options ?? Options);
    }

    public string Refusal(string star, RunOptions? options = null) =>
        Assert.ThrowsAny<InputException>(() => Load(star, options)).Message;

    public void Dispose() => _scratch.Dispose();
}

/// <summary>
/// A STAR table as text that tests can edit by column. Labels lack "_rln"; labels and rows are split at spaces.
/// </summary>
internal sealed record StarText(string Block, string Labels, string[] Rows)
{
    /// <summary>Adds or replaces a column. The last value repeats.</summary>
    public StarText With(string label, params string[] values)
    {
        StarText rest = Without(label);
        return new(
            Block,
            $"{rest.Labels} {label}",
            [.. rest.Rows.Select((row, i) => $"{row} {values[Math.Min(i, values.Length - 1)]}")]);
    }

    public StarText Without(params string[] labels)
    {
        string[] all = Labels.Split(' ');
        return new(Block, Keep(Labels), [.. Rows.Select(Keep)]);

        string Keep(string row) => string.Join(' ', row.Split(' ').Where((_, i) => !labels.Contains(all[i])));
    }

    public string[] Column(string label) =>
        [.. Rows.Select(row => row.Split(' ')[Array.IndexOf(Labels.Split(' '), label)])];

    public override string ToString() =>
        $"data_{Block}\nloop_\n"
        + string.Concat(Labels.Split(' ').Select((label, i) => $"_rln{label} #{i + 1}\n"))
        + $"{string.Join('\n', Rows)}\n";
}
