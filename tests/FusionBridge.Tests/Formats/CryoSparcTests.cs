using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Formats;

public sealed class CryoSparcTests : IDisposable
{
    private static readonly RawNpy Tiny = RawNpy.Tiny;
    private readonly TinyProject _project = new();

    [Fact]
    public void A_refinement_gives_what_its_star_file_gives()
    {
        AssertSame(Load(Tiny));
        Assert.Empty(_project.Notices.Entries);
    }

    [Fact]
    public void Other_number_and_text_types_are_read() => AssertSame(Load(Tiny
        .With("blob/path", "<U20", Tiny.Rows("blob/path"))
        .With("ctf/df1_A", ">f8", Tiny.Rows("ctf/df1_A"))));

    [Fact]
    public void Shifts_count_the_pixels_of_the_alignment() => AssertSame(Load(Tiny
        .With("alignments3D/psize_A", "<f4", 4)
        .With(
            "alignments3D/shift",
            "<f4",
            [.. Tiny.Rows("alignments3D/shift").Select(row => ((double[])row).Select(x => x / 2).ToArray())])));

    [Theory]
    [InlineData("J7_005_particles.cs")]
    [InlineData("J7_passthrough_particles.cs")]
    public void A_passthrough_file_is_joined_by_uid(string given)
    {
        Save(
            "J7_005_particles.cs",
            Tiny.Only("uid", "alignments3D").ToBytes(given.Contains("005") ? [0, 1, 2, 3] : [3, 2, 0, 1]));
        Save(
            "J7_passthrough_particles.cs",
            Tiny.Only("uid", "blob", "ctf").ToBytes(given.Contains("005") ? [3, 2, 0, 1] : [0, 1, 2, 3]));
        Save("J6_passthrough_particles.cs", Tiny.With("uid", "<u8", 1UL).With("ctf/df1_A", "<f4", 5).ToBytes());
        LoadedParticles loaded = _project.Load(_project.Options with { ParticlesPath = $"J7/{given}" });
        Assert.Equal(2, loaded.InputFiles.Count(file => file.EndsWith(".cs", StringComparison.Ordinal)));
        AssertSame(loaded);
    }

    [Fact]
    public void A_passthrough_file_does_not_choose_between_iterations()
    {
        Save("J7_004_particles.cs", Tiny.Only("uid", "alignments3D").ToBytes());
        Save("J7_005_particles.cs", Tiny.Only("uid", "alignments3D").ToBytes());
        Assert.Contains(
            "could go with", Refusal(Tiny.Only("uid", "blob", "ctf").ToBytes(), "J7_passthrough_particles.cs"));
    }

    [Theory]
    [InlineData("particle 3: Its uid 7", 0, 1, 3, 3)]
    [InlineData("particle 1: Its uid", 1, 2)]
    public void A_particle_that_the_passthrough_file_lacks_is_refused(string expected, params int[] rows)
    {
        Save("J7_passthrough_particles.cs", Tiny.Only("uid", "blob", "ctf").ToBytes(rows));
        Assert.Contains(expected, Refusal(Tiny.Only("uid", "alignments3D").ToBytes()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_classification_gives_each_particle_the_pose_of_its_likeliest_class(bool stacked)
    {
        RawNpy file = Tiny.Only("uid", "blob", "ctf");
        foreach (string name in new[] { "pose", "shift", "class_posterior" })
        {
            object[] rows =
                Tiny.With("alignments3D/class_posterior", "<f4", new[] { 0.9 }).Rows($"alignments3D/{name}");
            object[] rival = [.. rows.Select(row => new double[((double[])row).Length])];
            file = stacked
                ? file.With(
                    $"alignments3D_multi/{name}",
                    "<f4",
                    [.. rival.Zip(rows, (a, b) => (double[])[.. (double[])a, .. (double[])b])])
                : file.With($"alignments_class_0/{name}", "<f4", rival).With($"alignments_class_1/{name}", "<f4", rows);
        }

        Save(
            "a.cs",
            file.With(stacked ? "alignments3D_multi/split" : "alignments_class_1/split", "<u4", 0, 1, 1, 0).ToBytes());
        AssertSame(_project.Load(_project.Options with { ParticlesPath = "J7/a.cs", ClassNumber = 2 }));
    }

    [Fact]
    public void Aberrations_that_are_not_applied_are_named()
    {
        AssertSame(Load(Tiny.With("ctf/tilt_A", "<f4", new[] { 0, 4000.0 }).With("ctf/tetra_A", "<f4", new double[4])));
        Assert.Contains("(ctf/tilt_A) are not applied", _project.Said);
    }

    [Fact]
    public void Refusals_name_the_cause()
    {
        Assert.Contains("alignments3D/pose", Refusal(Tiny.Only("uid", "blob", "ctf").ToBytes()));
        Assert.Contains("promises 4 records", Refusal(Tiny.ToBytes()[..^1]));
        Assert.Contains("no list of records", Refusal(Tiny.With("blob/path", "|O", 0).ToBytes()));
        Assert.Contains(
            "particle 1: rlnAngleTilt is \"NaN\"",
            Refusal(Tiny.With("alignments3D/pose", "<f4", new[] { double.NaN, 0, 0 }).ToBytes()));
        Assert.Contains("compressed stream", Refusal([0x95, .. "CSDAT\0\0\0"u8]));
    }

    [Fact]
    public void A_real_refinement_gives_the_angles_that_pyem_gives()
    {
        string path = External.Shared("data/formats/star/cryosparc_refined_particles.cs");
        Pose pose =
            ParticleFile.Read(path, null, FileScope.Default, new NoticeLog(), default).Catalog.Particles[0].Pose;
        Assert.Equal(
            [-157.8085, 118.7910, 34.6833],
            [pose.RotDegrees, pose.TiltDegrees, pose.PsiDegrees],
            (a, b) => Math.Abs(a - b) < 1e-3);
    }

    public void Dispose() => _project.Dispose();

    private static void AssertSame(LoadedParticles loaded)
    {
        // Angles come back rounded, so each is compared first and then set to the exact value.
        Particle[] particles = loaded.Set.Particles.ToArray();
        foreach ((int i, Particle clean) in TinyProject.CleanParticles.Index())
        {
            (Rotation a, Rotation b) = (clean.Pose.ToRotation(), particles[i].Pose.ToRotation());
            Assert.InRange((a.Row0 - b.Row0).Length + (a.Row2 - b.Row2).Length, 0, 1e-5);
            Assert.Equal(clean.Ctf.DefocusAngleDegrees, particles[i].Ctf.DefocusAngleDegrees, 1e-4);
            particles[i] = particles[i] with
            {
                Pose = clean.Pose with
                {
                    ShiftXAngstrom = particles[i].Pose.ShiftXAngstrom,
                    ShiftYAngstrom = particles[i].Pose.ShiftYAngstrom,
                },
                Ctf = particles[i].Ctf with { DefocusAngleDegrees = clean.Ctf.DefocusAngleDegrees },
            };
        }

        using (loaded)
        {
            TinyProject.AssertClean(loaded.Set with { Particles = particles });
        }
    }

    private void Save(string name, byte[] bytes)
    {
        Directory.CreateDirectory(_project["J7"]);
        File.WriteAllBytes(_project[$"J7/{name}"], bytes);
    }

    private LoadedParticles Load(RawNpy file)
    {
        Save("a.cs", file.ToBytes());
        return _project.Load(_project.Options with { ParticlesPath = "J7/a.cs" });
    }

    private string Refusal(byte[] bytes, string name = "a.cs")
    {
        Save(name, bytes);
        return Assert.ThrowsAny<InputException>(
            () => _project.Load(_project.Options with { ParticlesPath = $"J7/{name}" })).Message;
    }
}
