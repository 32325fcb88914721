using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Formats;

public sealed class CryoSparcTests : IDisposable
{
    private static readonly RawNpy Tiny = RawNpy.Tiny;
    private static readonly RawNpy Stale = WithStalePoses(Tiny, "alignments3D");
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

    [Theory]
    [InlineData("J7/J7_passthrough_particles.cs")]
    [InlineData("J7/J7_010_particles.cs")]
    [InlineData("J7/J7_particles.csg")]
    [InlineData("J7")]
    public void The_last_poses_of_a_job_win_over_those_that_went_in(string given)
    {
        Save("J7_passthrough_particles.cs", WithStalePoses(Tiny, "alignments_class_0").ToBytes());
        Save("J7_009_particles.cs", Stale.Only("uid", "alignments3D").ToBytes());
        Save("J7_010_particles.cs", Tiny.Only("uid", "alignments3D").ToBytes());
        _project.Write("J7/J7_volume.csg", RawNpy.Group("volume", "volume", ("map", "J7_010_volume.cs")));
        _project.Write("J7/J7_particles.csg", RawNpy.Group(
            "particles",
            "particle",
            ("alignments3D", "J7_010_particles.cs"),
            ("alignments_class_0", "J7_passthrough_particles.cs"),
            ("blob", "J7_passthrough_particles.cs"),
            ("ctf", "J7_passthrough_particles.cs"),
            ("pick_stats", "gone.cs")));
        AssertSame(_project.Load(_project.Options with { ParticlesPath = given }));

        File.Delete(_project["J7/J7_particles.csg"]);
        AssertSame(_project.Load(_project.Options with { ParticlesPath = "J7" }));
    }

    [Theory]
    [InlineData("J7/J7_passthrough_particles_all_classes.cs")]
    [InlineData("J7/J7_00062_particles.cs")]
    [InlineData("J7")]
    public void The_classes_of_a_job_win_over_the_poses_that_went_in(string given)
    {
        RawNpy own = WithStalePoses(Tiny.Only("uid"), "alignments_class_0")
            .With("alignments_class_0/class_posterior", "<f4", 0.1)
            .With("alignments_class_1/class_posterior", "<f4", 0.9)
            .With("alignments_class_1/pose", "<f4", Tiny.Rows("alignments3D/pose"))
            .With("alignments_class_1/shift", "<f4", Tiny.Rows("alignments3D/shift"))
            .With("alignments_class_1/split", "<u4", Tiny.Rows("alignments3D/split"));
        Save("J7_00062_particles.cs", own.ToBytes());
        Save("J7_class_00_00062_particles.cs", Stale.Only("uid", "alignments3D").ToBytes(0, 1));
        Save("J7_passthrough_particles_all_classes.cs", Stale.ToBytes());
        AssertSame(_project.Load(_project.Options with { ParticlesPath = given, ClassNumber = 2 }));
    }

    [Fact]
    public void The_poses_of_another_job_do_not_replace_those_of_a_passthrough_file()
    {
        Save("P1_J7_passthrough_particles.cs", Tiny.ToBytes());
        Save("P1_J9_005_particles.cs", Stale.Only("uid", "alignments3D").ToBytes());
        AssertSame(_project.Load(_project.Options with { ParticlesPath = "J7/P1_J7_passthrough_particles.cs" }));
    }

    [Fact]
    public void What_could_be_several_results_is_refused()
    {
        Save("J7_a_particles.cs", Tiny.Only("uid", "alignments3D").ToBytes());
        Save("J7_b_particles.cs", Tiny.Only("uid", "alignments3D").ToBytes());
        Assert.Contains(
            "could go with", Refusal(Tiny.Only("uid", "blob", "ctf").ToBytes(), "J7_passthrough_particles.cs"));
        Assert.Contains(
            "J7_a_particles.cs, J7_b_particles.cs",
            _project.Refusal("", _project.Options with { ParticlesPath = "J7" }));
    }

    [Fact]
    public void Groups_and_files_without_particles_are_named()
    {
        Assert.Contains("of the type \"volume\"", Group(RawNpy.Group("volume", "volume", ("map", "v.cs"))));
        Assert.Contains("gone.cs, which holds blob", Group(RawNpy.Group("all", "particle", ("blob", "gone.cs"))));
        Assert.Contains("no valid YAML", Group("group:\n\t- [\n"));
        Assert.Contains("levels deep", Group(new string('[', 100) + new string(']', 100)));
        Assert.Contains("lists exposures", Refusal(Tiny.Only("uid").With("micrograph_blob/idx", "<u4", 0).ToBytes()));

        string Group(string text) => Refusal(System.Text.Encoding.UTF8.GetBytes(text), "a.csg");
    }

    [Fact]
    public void Too_few_particles_to_tell_get_the_dihedral_axes_of_cryoSparc()
    {
        Save("a.cs", Tiny.ToBytes());
        ReconstructResult result =
            ReconstructWorkflow.Run(new() { ParticlesPath = _project["J7/a.cs"], Symmetry = "D3" });
        Assert.Contains("two-fold axis on y", Assert.Single(result.Notices).Text);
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

    private static RawNpy WithStalePoses(RawNpy file, string slot) => file.Only("uid", "blob", "ctf")
        .With($"{slot}/pose", "<f4", new[] { 1, 0.5, 0 })
        .With($"{slot}/shift", "<f4", new double[2]);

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
