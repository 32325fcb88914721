using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Workflows;

/// <summary>relion-job, under RELION's own pipeliner and by itself.</summary>
public sealed class ExternalJobTests : IDisposable
{
    private const string Job = "External/job001/";
    private static readonly SimulatedProject Project =
        new() { BoxSize = 32, PixelSizeAngstrom = 5.2, Particles = 400, ViewCapDegrees = 40, SignalToNoise = 0.3 };
    private readonly Scratch _scratch = new();

    public ExternalJobTests() => Project.Write(_scratch.Path);

    private string Marker => Path.GetFileName(Assert.Single(Directory.GetFiles(_scratch[Job], "RELION_JOB_*")));

    [Fact]
    public void The_pipeliner_runs_the_job_and_postprocessing_takes_its_half_maps()
    {
        string pipeliner = External.Program("relion_pipeliner"), options = string.Join(
            ';',
            $"External executable: == {Shell.Launcher} relion-job",
            "Input particles:  == particles.star",
            "Param1 - label: == saxs",
            "Param1 - value: == saxs.dat",
            "Param2 - label: == sym");
        File.WriteAllText(_scratch["default_pipeline.star"], "data_pipeline_general\n_rlnPipeLineJobCounter 1\n");
        Shell.Run(pipeliner, _scratch.Path, "--addJob", "External", "--addJobOptions", options).Succeeded();
        Shell.Run(
            pipeliner, _scratch.Path, "--RunJobs", Job, "--schedule", "test", "--sec_wait_after", "0").Succeeded();

        Assert.True(Marker == "RELION_JOB_EXIT_SUCCESS", File.ReadAllText(_scratch[$"{Job}run.err"]));
        string pipeline = File.ReadAllText(_scratch["default_pipeline.star"]);
        Assert.Matches($@"{Job}\s+None\s+\S+\s+(2|Succeeded)", pipeline);
        Assert.Matches($@"{Job}fused.mrc\s+(6|DensityMap.mrc)", pipeline);
        Assert.Matches($@"{Job}plain_half1_unfil.mrc\s+(10|DensityMap.mrc.halfmap)", pipeline);
        Assert.DoesNotContain("%", File.ReadAllText(_scratch[$"{Job}run.err"]));

        string threshold = FormattableString.Invariant($"{0.1 * Project.Truth().Volume.Data.Max()}");
        Shell.Run(
            External.Program("relion_mask_create"), _scratch.Path, "--i", "truth.mrc", "--o", "mask.mrc",
            "--ini_threshold", threshold, "--extend_inimask", "2", "--width_soft_edge", "3").Succeeded();
        Shell.Run(
            External.Program("relion_postprocess"), _scratch.Path, "--i", $"{Job}plain_half1_unfil.mrc", "--mask",
            "mask.mrc", "--o", "./post").Succeeded();
        string resolution = File.ReadLines(_scratch["post.star"])
            .Single(line => line.Contains("_rlnFinalResolution")).Split(' ', StringSplitOptions.RemoveEmptyEntries)[1];
        Assert.InRange(double.Parse(resolution, null), 2 * 5.2 - 0.01, 20);
    }

    [Fact]
    public void The_3d_reference_stands_for_both_half_maps_and_the_mask_is_used()
    {
        FuseWorkflow.Run(
            new FuseOptions { ParticlesPath = _scratch["particles.star"], OutputDirectory = _scratch["first"] });
        File.Delete(_scratch["particles.mrcs"]);
        Run(
            "--in_parts", "particles.star", "--in_3dref", "first/plain_half1_unfil.mrc", "--in_mask",
            "first/em_only.mrc", "----force", "Yes", "--saxs_unit", "--j", "1").Succeeded();
        Assert.Equal("RELION_JOB_EXIT_SUCCESS", Marker);
        string report = File.ReadAllText(_scratch[$"{Job}report.json"]);
        Assert.Contains("first/plain_half2_unfil.mrc", report);
        Assert.Contains("first/em_only.mrc", report);
        Assert.DoesNotContain("fused.mrc", File.ReadAllText(_scratch[$"{Job}RELION_OUTPUT_NODES.star"]));
    }

    [Theory]
    [InlineData("has no particles", "--j", "1")]
    [InlineData("--colour is not known", "--in_parts", "particles.star", "--colour", "red")]
    [InlineData("--in-mics is not known", "--in_parts", "particles.star", "--in_mics", "mics.star")]
    [InlineData("wide", "--in_parts", "particles.star", "--diameter", "wide")]
    [InlineData("no such file", "--in_parts", "particles.star", "--saxs", "none.dat")]
    [InlineData("no \"half1\"", "--in_parts", "particles.star", "--in_3dref", "truth.mrc")]
    public void Bad_arguments_leave_the_failure_marker(string message, params string[] arguments)
    {
        Directory.CreateDirectory(_scratch[Job]);
        File.WriteAllText(_scratch[$"{Job}RELION_JOB_EXIT_SUCCESS"], "");
        Outcome outcome = Run(arguments);
        Assert.Equal((2, "RELION_JOB_EXIT_FAILURE"), (outcome.ExitCode, Marker));
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void A_curve_that_does_not_fit_fails_the_job()
    {
        Assert.Equal(3, Run("--in_parts", "particles.star", "--saxs", "saxs.dat", "--saxs-unit", "nm").ExitCode);
        Assert.Equal("RELION_JOB_EXIT_FAILURE", Marker);
    }

    [Fact]
    public void The_abort_file_stops_a_running_job()
    {
        Directory.CreateDirectory(_scratch[Job]);
        var options = new FuseOptions { ParticlesPath = "particles.star" };
        Assert.ThrowsAny<OperationCanceledException>(
            () => ExternalJob.Run(Job, () => options, new FileScope(_scratch.Path), new AbortOnce(_scratch[Job])));
        Assert.Equal("RELION_JOB_EXIT_ABORTED", Path.GetFileName(Assert.Single(Directory.GetFiles(_scratch[Job]))));
    }

    public void Dispose() => _scratch.Dispose();

    private Outcome Run(params string[] arguments) =>
        Shell.FusionBridge(_scratch.Path, ["relion-job", "--o", Job, .. arguments, "--pipeline_control", Job]);

    /// <summary>
    /// Asks for an abort when the work starts, and holds the work up until the request has surely been seen.
    /// </summary>
    private sealed class AbortOnce(string folder) : IProgress<RunEvent>
    {
        public void Report(RunEvent value)
        {
            string request = Path.Combine(folder, "RELION_JOB_ABORT_NOW");
            if (value is StageProgress && !File.Exists(request))
            {
                File.WriteAllText(request, "");
                Thread.Sleep(2000);
            }
        }
    }
}
