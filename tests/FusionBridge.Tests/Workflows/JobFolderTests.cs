using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Workflows;
using static FusionBridge.Tests.Support.TinyProject;

namespace FusionBridge.Tests.Workflows;

public sealed class JobFolderTests : IDisposable
{
    private const string Job = "Refine3D/job012";
    private static readonly string Stale = $"{Optics}{Rows.With("AngleRot", "1")}";
    private readonly TinyProject _project = new();

    private FuseOptions Options => _project.Options with { ParticlesPath = Job };

    [Theory]
    [InlineData("run_data.star", "run_it016")]
    [InlineData("run_data.star", "run")]
    [InlineData("run_ct9_data.star", "run_ct9_it016")]
    public void A_refinement_gives_its_particles_and_settings(string data, string last)
    {
        Write("run_data.star", Stale);
        Iteration("run_it003", Stale, symmetry: "C1");
        Iteration(last, Stale, symmetry: "d2");
        Write(data, Clean);
        string mask = _project.Write("MaskCreate/job020/mask.mrc", "");
        string[] halves =
            [.. "12".Select(half => Write(data.Replace("data.star", $"half{half}_class001_unfil.mrc"), ""))];

        LoadedParticles loaded = _project.Load(Options);
        Assert.Equal(("d2", 12.5, mask), (loaded.Symmetry, loaded.DiameterAngstrom, loaded.MaskPath));
        Assert.Equal(new HalfMapPaths(halves[0], halves[1]), loaded.HalfMaps);
        Assert.Superset(new HashSet<string>([mask, .. halves]), loaded.InputFiles.ToHashSet());
        Assert.EndsWith($"particles {data}, symmetry d2, diameter 12.5 Å, mask {mask}.", _project.Said);
        AssertClean(loaded);
    }

    [Fact]
    public void What_the_user_sets_is_not_said_to_be_taken()
    {
        Iteration("run", Clean);
        _project.Load(Options with { Symmetry = "C1", DiameterAngstrom = 10 }).Dispose();
        Assert.EndsWith("particles run_data.star.", Assert.Single(_project.Notices.Entries).Text);
    }

    [Fact]
    public void An_unfinished_refinement_gives_its_latest_iteration_with_warnings()
    {
        Iteration("run_it009", Stale);
        Iteration("run_it010", Clean);
        AssertClean(_project.Load(Options));
        Assert.Contains("has not finished", _project.Said);
        Assert.Contains("mask MaskCreate/job020/mask.mrc was not found", _project.Said);
    }

    [Theory]
    [InlineData("run_it025")]
    [InlineData("run")]
    public void A_continuation_wins_over_the_files_left_from_before(string stale)
    {
        Iteration(stale, Stale, symmetry: "C1");
        Iteration("run_it012", Clean, arguments: $"--continue {Job}/run_it010_optimiser.star --o {Job}/run");
        LoadedParticles loaded = _project.Load(Options);
        Assert.Equal("D2", loaded.Symmetry);
        Assert.Contains($"run_it012_data.star is newer than {stale}_data.star", _project.Said);
        AssertClean(loaded);
    }

    [Fact]
    public void Of_two_continuations_the_one_that_the_gui_started_last_wins()
    {
        Iteration("run_ct20_it025", Stale);
        Iteration("run_ct10_it012", Clean);
        Write("job.star", GuiOptions($"fn_cont {Job}/run_it010_optimiser.star"));
        AssertClean(_project.Load(Options));
    }

    [Theory]
    [InlineData("run_it000 run_it011 run run_it012", "run_it012")]
    [InlineData("run_it000 run_it011 run_it012 run", "run")]
    [InlineData("run run_it000 run_it011 run_it012", "run")]
    [InlineData("run_it011 run_it000 run run_it012", "run")]
    public void File_times_count_unless_copying_could_have_made_them(string oldestFirst, string expected)
    {
        foreach ((int hours, string stem) in oldestFirst.Split(' ').Index())
        {
            Iteration(stem, stem == expected ? Clean : Stale);
            File.SetLastWriteTimeUtc(_project[$"{Job}/{stem}_data.star"], DateTime.UnixEpoch.AddHours(hours));
        }

        AssertClean(_project.Load(Options));
    }

    [Theory]
    [InlineData("3.1.3", "--pad 2", true)]
    [InlineData("3.1.3", "--skip_gridding", false)]
    [InlineData("5.0.0-commit-1", "--pad 2", false)]
    [InlineData("4.0.1", "--dont_skip_gridding", true)]
    public void Gridding_is_told_by_the_version_and_the_arguments(string version, string arguments, bool warned)
    {
        Iteration("run", Clean, arguments: arguments, version: version);
        RelionJob job = RelionJob.OfHalfMap(_project[$"{Job}/run_half1_class001_unfil.mrc"], FileScope.Default)!;
        JobSettings.AnnounceRecipe(job, _project.Notices);
        Assert.Equal(new HalfMapRecipe(Gridding: warned), job.Recipe);
        Assert.Equal(warned, _project.Said.Contains("with gridding iterations"));
    }

    [Fact]
    public void The_recipe_comes_from_relions_own_files_or_else_from_the_gui()
    {
        Write("run_data.star", Clean);
        Write("job.star", GuiOptions("do_pad1 Yes", "skip_gridding No", "ctf_intact_first_peak Yes"));
        Assert.Equal(new(1, true, CtfCorrection.FromFirstPeak), Recipe());

        const string Files = "data/formats/star/relion31_refine3d";
        File.Copy(External.Shared($"{Files}_optimiser.star"), _project[$"{Job}/run_it016_optimiser.star"]);
        File.Copy(External.Shared($"{Files}_half1_model.star"), _project[$"{Job}/run_it016_half1_model.star"]);
        Assert.Equal(new(2, false, CtfCorrection.Full), Recipe());

        HalfMapRecipe Recipe() => RelionJob.Read(_project[Job], FileScope.Default).Recipe;
    }

    [Fact]
    public void A_classification_needs_a_class()
    {
        Iteration("run_it025", $"{Optics}{Rows.With("ClassNumber", "3", "1", "3")}", autoRefine: 0);
        Assert.Contains(
            "1 (1 particles), 3 (3 particles). Choose one with ClassNumber",
            Assert.Throws<InputException>(() => _project.Load(Options)).Message);
        Assert.Contains(
            "No particle is in class 2",
            Assert.Throws<InputException>(() => _project.Load(Options with { ClassNumber = 2 })).Message);
        using LoadedParticles loaded = _project.Load(Options with { ClassNumber = 3 });
        Assert.Equal([10, 170, 5.5f], loaded.Set.Particles.ToArray().Select(particle => particle.Pose.RotDegrees));
        Assert.DoesNotContain("has not finished", _project.Said);
    }

    [Fact]
    public void A_cleaned_job_falls_back_on_the_options_of_its_gui()
    {
        Write("run_data.star", Clean);
        Write("job.star", GuiOptions("sym_name C3", "fn_mask \"\"", "particle_diameter 14", "ctf_phase_flipped Yes"));
        using LoadedParticles loaded = _project.Load(Options);
        Assert.Equal(
            ("C3", 14, null, CtfState.PhaseFlipped),
            (loaded.Symmetry, loaded.DiameterAngstrom, loaded.MaskPath, loaded.Set.Optics[0].CtfState));
    }

    [Fact]
    public void A_jobs_star_file_by_itself_takes_no_symmetry_and_says_so()
    {
        Iteration("run", Clean);
        using LoadedParticles loaded = _project.Load(Options with { ParticlesPath = $"{Job}/run_data.star" });
        Assert.Null(loaded.Symmetry);
        Assert.Contains("refined with symmetry D2, which is not applied", _project.Said);
    }

    [Fact]
    public void A_folder_with_no_run_or_several_is_refused()
    {
        Assert.Contains("has no run_data.star", _project.Refusal(Clean, Options with { ParticlesPath = "Extract" }));
        Write("run1_data.star", Clean);
        Write("run2_data.star", Clean);
        Assert.Contains("several runs", _project.Refusal(Clean, Options));
    }

    public void Dispose() => _project.Dispose();

    private static string GuiOptions(params string[] rows) =>
        new StarText("joboptions_values", "JobOptionVariable JobOptionValue", rows).ToString();

    private string Write(string name, string text) => _project.Write($"{Job}/{name}", text);

    private void Iteration(
        string stem,
        string particles,
        string symmetry = "D2",
        int autoRefine = 1,
        string arguments = "--auto_refine",
        string version = "4.0.1")
    {
        Write($"{stem}_data.star", particles);
        Write($"{stem}_sampling.star", $"data_sampling_general\n_rlnHealpixOrder 2\n_rlnSymmetryGroup {symmetry}\n");
        Write($"{stem}_optimiser.star", $"""
            # RELION optimiser; version {version}
            # {arguments}
            data_optimiser_general
            _rlnParticleDiameter 12.500000
            _rlnSolventMaskName MaskCreate/job020/mask.mrc
            _rlnDoAutoRefine {autoRefine}
            _rlnCtfDataArePhaseFlipped 0
            """);
    }
}
