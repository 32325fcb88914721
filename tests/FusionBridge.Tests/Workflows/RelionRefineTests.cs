using System.Diagnostics;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Workflows;

/// <summary>The real relion_refine: the hook under it, and the folders that it leaves.</summary>
public sealed class RelionRefineTests : IDisposable
{
    private const string Job = "Refine3D/job002";
    private static readonly SimulatedProject Project =
        new() { BoxSize = 32, PixelSizeAngstrom = 5.2, Particles = 300, ViewCapDegrees = 25, SignalToNoise = 0.3 };

    private static readonly string[] Common =
    [
        "--i", "particles.star", "--ref", "truth.mrc", "--o", $"{Job}/run", "--ini_high", "25", "--ctf",
        "--ctf_corrected_ref", "--particle_diameter", "150",
        "--flatten_solvent", "--zero_mask", "--healpix_order", "3", "--offset_range", "1", "--offset_step", "2",
        "--skip_gridding", "--dont_check_norm",
        "--random_seed", "1", "--pool", "30", "--dont_combine_weights_via_disc",
    ];

    private readonly Scratch _scratch = new();

    public RelionRefineTests()
    {
        Project.Write(_scratch.Path);
        Directory.CreateDirectory(_scratch[Job]);
    }

    [Fact]
    public void A_gold_standard_refinement_runs_on_the_hook_and_its_folder_is_fused()
    {
        string[] mpi =
        [
            "-np", "3", "--oversubscribe", "--allow-run-as-root", "--bind-to", "none", "--mca", "pml", "ob1", "--mca",
            "btl", "self,vader",
            "--mca", "oob_tcp_if_include", "lo", "--mca", "mpi_yield_when_idle", "1",
            External.Program("relion_refine_mpi"),
        ];
        Outcome refined = Hooked(
            External.Program("mpirun"),
            [.. mpi, .. Common, "--auto_refine", "--split_random_halves", "--auto_local_healpix_order", "3"]);
        Assert.Contains("run_it003_half2_class001_external_reconstruct.mrc with the curve", refined.Output);
        Assert.DoesNotContain('\e', refined.Output);
        Assert.InRange(Error(Read($"{Job}/run_class001.mrc")), 0, Error(Read($"{Job}/run_half1_class001_unfil.mrc")));

        // A half's reference needs nothing of the other half, and has the grey scale of RELION's own.
        string request = $"{Job}/run_it003_half1_class001_external_reconstruct";
        DensityMap ours = Read($"{request}.mrc");
        Array.ForEach(Directory.GetFiles(_scratch[Job], "run_it*_half2_*"), File.Delete);
        HookWorkflow.Run(
            new HookOptions($"{request}.star") { CurvePath = "saxs.dat", Scope = new FileScope(_scratch.Path) });
        Assert.Equal(ours.Volume.Data, Read($"{request}.mrc").Volume.Data);
        Shell.Run(
            External.Program("relion_external_reconstruct"),
            _scratch.Path,
            $"{request}.star",
            "--skip_gridding").Succeeded();
        Assert.InRange(Correlation.Of(ours, Read($"{request}.mrc")).Scale, 0.85, 1.2);

        Outcome fused =
            Shell.FusionBridge(_scratch.Path, "fuse", Job, "--saxs", "saxs.dat", "--out", "images").Succeeded();
        Assert.Contains("particles run_data.star, symmetry c1, diameter 150 Å", fused.Error);
        File.Delete(_scratch["particles.mrcs"]);
        Shell.FusionBridge(
            _scratch.Path, "fuse", Job, "--half-maps", "--saxs", "saxs.dat", "--out", "halves").Succeeded();
        Assert.All(
            ["images", "halves"],
            (string run) => Assert.InRange(Error(Read($"{run}/fused.mrc")), 0, 0.9 * Error(Read("images/plain.mrc"))));
    }

    [Fact]
    public void A_classification_with_symmetry_and_a_mask_runs_on_the_hook_and_gives_one_class()
    {
        new RawMrc(
            32,
            32,
            32,
            [.. Enumerable.Repeat(1f, 32 * 32 * 32)])
        { VoxelSize = 5.2f }.Save(_scratch["MaskCreate/mask.mrc"]);
        Hooked(
            External.Program("relion_refine"),
            [
                .. Common, "--K", "2", "--iter", "2", "--sigma_ang", "3", "--pad", "1", "--tau2_fudge", "4",
                "--sym", "C2", "--solvent_mask", "MaskCreate/mask.mrc",
            ]);

        var options = new FuseOptions { ParticlesPath = _scratch[Job] };
        Assert.Contains("ClassNumber", Assert.Throws<InputException>(() => FuseWorkflow.Run(options)).Message);
        using LoadedParticles loaded =
            ParticleLoader.Load(options with { ClassNumber = 2 }, withImages: true, new NoticeLog());
        Assert.Equal(
            ("C2", 150, _scratch["MaskCreate/mask.mrc"]), (loaded.Symmetry, loaded.DiameterAngstrom, loaded.MaskPath));
        Assert.InRange(loaded.Set.Count, 1, 299);
        Assert.InRange(Correlation.Of(Read($"{Job}/run_it002_class002.mrc"), Project.Truth()).Coefficient, 0.5, 1);
    }

    [Fact]
    public void A_curve_that_does_not_fit_is_left_out_and_the_refinement_goes_on()
    {
        Outcome refined =
            Hooked(External.Program("relion_refine"), [.. Common, "--iter", "1", "--sigma_ang", "3"], "--saxs-unit nm");
        Assert.Contains("The curve is left out", refined.Error);

        string request = _scratch[$"{Job}/run_it001_class001_external_reconstruct.star"];
        Array.ForEach(Directory.GetFiles(_scratch[Job], "*_model.star"), File.Delete);
        File.WriteAllLines(request, File.ReadAllLines(request).Where(line => !line.Contains("_rlnPixelSize")));
        var options = new HookOptions(request) { Scope = new FileScope(_scratch.Path) };
        Assert.Contains("PixelSizeAngstrom", Assert.Throws<InputException>(() => HookWorkflow.Run(options)).Message);
        Assert.False(HookWorkflow.Run(options with { PixelSizeAngstrom = 5.2 }).UsedCurve);
    }

    public void Dispose() => _scratch.Dispose();

    private static double Error(DensityMap map) => TruthScore.RelativeError(map, Project.Truth(), 20);

    private DensityMap Read(string name) => MrcFile.ReadMap(_scratch[name], new NoticeLog(), 5.2);

    private Outcome Hooked(string program, string[] arguments, string more = "")
    {
        ProcessStartInfo start = Shell.Describe(program, _scratch.Path, [.. arguments, "--external_reconstruct"]);
        start.Environment["RELION_EXTERNAL_RECONSTRUCT_EXECUTABLE"] =
            $"'{Shell.Launcher}' relion-hook --saxs saxs.dat --threads 1 {more}";
        return Shell.Run(start).Succeeded();
    }
}
