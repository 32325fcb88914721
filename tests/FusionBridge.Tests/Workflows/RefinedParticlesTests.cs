using System.Text.Json.Nodes;
using FusionBridge.Alignment;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Particles;
using FusionBridge.Simulation;
using FusionBridge.Tests.Alignment;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Workflows;

/// <summary>What users get of the repair of poses: the maps, the report and the two STAR files.</summary>
public sealed class RefinedParticlesTests(RefinedParticlesTests.BiasedRun run)
    : IClassFixture<RefinedParticlesTests.BiasedRun>
{
    [Fact]
    public void The_repair_mends_the_corrected_maps_and_leaves_the_plain_ones()
    {
        FuseResult kept = FuseWorkflow.Run(run.Options with { KeepPoses = true, CurvePath = null });

        Assert.InRange(Error(run.Result.EmOnly), 0, 0.6 * Error(kept.EmOnly));
        Assert.Equal(kept.Plain.Volume.Data, run.Result.Plain.Volume.Data);
        Assert.Equal(kept.PlainHalf1.Volume.Data, run.Result.PlainHalf1.Volume.Data);
        Assert.Null(kept.RefinedParticles);
        Assert.Equal("it was turned off", (string?)JsonNode.Parse(kept.ReportJson)!["poses"]!["skipped"]);

        static double Error(DensityMap map) => TruthScore.RelativeError(map, SpoiltProject.Recipe.Truth(), 20);
    }

    [Fact]
    public void The_map_without_the_curve_owes_it_nothing() => Assert.Equal(
        FuseWorkflow.Run(run.Options with { CurvePath = null }).EmOnly.Volume.Data, run.Result.EmOnly.Volume.Data);

    [Fact]
    public void The_report_has_the_junk_and_both_readings_of_the_depth()
    {
        JsonNode poses = JsonNode.Parse(run.Result.ReportJson)!["poses"]!;

        Assert.Equal(80, (int)poses["changes"]!["junk"]!);
        Assert.Equal(1 / 1.4, (double)poses["depth"]!["images"]!["factor"]!, 0.07);
        Assert.Equal(1 / 1.4, (double)poses["depth"]!["curve"]!["factor"]!, 0.12);
        Assert.Contains("Views as repaired", run.Result.ReportHtml, StringComparison.Ordinal);
    }

    [Fact]
    public void The_two_files_share_out_the_rows_and_keep_every_column()
    {
        string[] given = Rows("biased.star"), refined = Rows("out/refined_particles.star");

        Assert.Equal(given.Where((_, i) => i % 10 == 0), Rows("out/rejected_particles.star"));
        Assert.Equal(given.Where((_, i) => i % 10 != 0).Select(Untouched), refined.Select(Untouched));
        Assert.Equal((720, 80), (run.Result.RefinedParticles!.Count, run.Result.RejectedParticles!.Count));

        string[] Rows(string file) => [.. File.ReadLines(run.Folder[file]).Where(line => line.Contains('@'))];

        static string Untouched(string row) =>
            string.Join(' ', row.Split(' ').Where((_, i) => i is < 2 or > 6 and not 13));
    }

    [Fact]
    public void RELION_reconstructs_from_the_refined_particles_and_refines_on()
    {
        const string Star = "out/refined_particles.star";
        Relion("relion_reconstruct", $"--i {Star} --o relion.mrc --ctf --skip_gridding");
        Relion(
            "relion_refine",
            $"--i {Star} --o out/next --ref out/em_only.mrc --ini_high 20 --iter 1 --ctf --ctf_corrected_ref "
            + "--particle_diameter 130 --skip_align --dont_combine_weights_via_disc");

        DensityMap ours = ReconstructWorkflow.Run(new() { ParticlesPath = Star, Scope = run.Options.Scope }).Map;
        Assert.InRange(Maps.Distance(Maps.Read(run.Folder["relion.mrc"]), ours.Volume), 0, 0.01);
        Assert.Equal(720, File.ReadLines(run.Folder["out/next_it001_data.star"]).Count(line => line.Contains('@')));

        void Relion(string program, string arguments) =>
            Shell.Run(External.Program(program), run.Folder.Path, arguments.Split(' ')).Succeeded();
    }

    [Theory]
    [InlineData("3.1", null)]
    [InlineData("3.0", null)]
    [InlineData("3.1", 2.5)]
    [InlineData("3.0", 2.5)]
    [InlineData("memory", null)]
    public void Each_form_of_input_reads_back_with_its_new_poses(string form, double? pixelSize)
    {
        using var project = new TinyProject();
        FuseOptions options = project.Options with { PixelSizeAngstrom = pixelSize };
        using LoadedParticles file = project.Load(form == "3.0" ? $"{TinyProject.Legacy}" : TinyProject.Clean, options);
        LoadedParticles loaded = form == "memory"
            ? ParticleLoader.Load(new FuseOptions { Particles = file.Set }, withImages: true, new NoticeLog())
            : file;
        var changed = new AlignedImage(new(11, 22, 33, 1.5f, -2.25f), 0.5f, ImageVerdict.Particle);
        Particle[] expected = [.. file.Set.Particles.ToArray().Skip(1).Select(particle => changed.AppliedTo(particle))];
        using var text = new MemoryStream();

        ParticleStar.Of(loaded, options.Scope, i => i == 0 ? null : expected[i - 1]).WriteTo(text);

        using LoadedParticles again = project.Load(System.Text.Encoding.UTF8.GetString(text.ToArray()), options);
        Assert.Equal(expected.Length, again.Set.Count);
        Assert.All(expected.Zip(again.Set.Particles.ToArray()), pair =>
        {
            Assert.Equal((pair.First.Ctf, pair.First.HalfSet), (pair.Second.Ctf, pair.Second.HalfSet));
            Assert.Equal(new Pose(11, 22, 33), pair.Second.Pose with { ShiftXAngstrom = 0, ShiftYAngstrom = 0 });
            Assert.Equal(-2.25, pair.Second.Pose.ShiftYAngstrom, 1e-5);
        });
    }

    [Fact]
    public void Real_particles_with_good_poses_lose_no_resolution()
    {
        using var folder = new Scratch();
        var scope = new FileScope(External.Shared("data/betagal"));
        FuseWorkflow.Run(
            new() { ParticlesPath = "particles.star", Symmetry = "D2", OutputDirectory = folder.Path, Scope = scope });

        double[] before = Fsc("particles.star"), after = Fsc(folder["refined_particles.star"]);

        Assert.InRange(after[2..31].Average(), before[2..31].Average() - 0.001, 1);
        Assert.InRange(after.Count(value => value > 0.143), before.Count(value => value > 0.143), 33);

        double[] Fsc(string star) => Maps.Fsc(Half(star, 1), Half(star, 2));

        Volume Half(string star, int half) =>
            ReconstructWorkflow.Run(new() { ParticlesPath = star, Symmetry = "D2", Subset = half, Scope = scope })
                .Map.Volume;
    }

    /// <summary>A project with junk and too great a depth, and its fusion in "out".</summary>
    public sealed class BiasedRun : IDisposable
    {
        public BiasedRun()
        {
            SpoiltProject.Recipe.Write(Folder.Path);
            ParticleSet set = SpoiltProject.Simulate(SpoiltProject.Recipe)
                .Biased(1.4, errorDegrees: 2.5).Emptied(i => i % 10 == 0).Misplaced(i => i % 10 == 0);
            AtomicFile.Write(
                Folder["biased.star"],
                stream => ParticleSetWriter.Write(stream, set.Optics, set.Particles.ToArray(), _ => "biased.mrcs"));
            AtomicFile.Write(Folder["biased.mrcs"], stream =>
            {
                var stack = new MrcStackWriter(stream, set.BoxSize, set.PixelSizeAngstrom);
                set.Pixels().ToList().ForEach(image => stack.Append(image));
                stack.Complete();
            });
            Options = new() { ParticlesPath = "biased.star", CurvePath = "saxs.dat", Scope = new(Folder.Path) };
            Result = FuseWorkflow.Run(Options with { OutputDirectory = "out" });
        }

        public FuseOptions Options { get; }

        public FuseResult Result { get; }

        internal Scratch Folder { get; } = new();

        public void Dispose() => Folder.Dispose();
    }
}
