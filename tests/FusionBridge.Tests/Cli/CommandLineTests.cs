using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Cli;

/// <summary>The verbs fuse, reconstruct and demo as processes: files, exit codes, and what a failure leaves.</summary>
public sealed partial class CommandLineTests : IDisposable
{
    private static readonly string[] Fuse = ["fuse", "particles.star", "--saxs", "saxs.dat", "--out", "out"];
    private readonly Scratch _folder = new();

    public CommandLineTests() =>
        new SimulatedProject
        {
            BoxSize = 40,
            PixelSizeAngstrom = 4,
            Particles = 400,
            ViewCapDegrees = 30,
        }.Write(_folder.Path);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_demo_removes_its_junk_repairs_its_poses_and_halves_the_error()
    {
        Outcome outcome = Shell.FusionBridge(_folder.Path, "demo", "--out", "a demo").Succeeded();

        double[] errors =
        [
            .. DemoRow().Matches(outcome.Output).Select(
                row => double.Parse(row.Groups[1].Value, CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(3, errors.Length);
        Assert.All(errors[1..], error => Assert.InRange(error, 0, errors[0] / 2));
        double[] given = Figures("as given"), repaired = Figures("as repaired");
        Assert.Equal(300, given[1], 3.0);
        Assert.InRange(repaired[0], 0.98 * given[0], given[0]);
        Assert.InRange(repaired[1], 0, given[1] / 10);
        Assert.InRange(repaired[2], 0, 0.7 * given[2]);
        Assert.True(File.Exists(_folder["a demo/report.html"]));

        double[] Figures(string row) => Array.ConvertAll(
            outcome.Output.Split(row)[1].Split('°')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries),
            figure => double.Parse(figure, CultureInfo.InvariantCulture));
    }

    [Fact]
    public void Fuse_writes_valid_maps_and_its_plain_ones_are_those_of_reconstruct()
    {
        string python = External.Python("mrcfile");

        Outcome outcome = Shell.FusionBridge(_folder.Path, Fuse).Succeeded();
        Shell.FusionBridge(_folder.Path, "reconstruct", "particles.star", "--out", "all.mrc").Succeeded();
        Shell.FusionBridge(
            _folder.Path, "reconstruct", "particles.star", "--subset", "2", "--out", "second.mrc").Succeeded();

        Assert.Equal(
            "confidence.mrc em_only.mrc fused.mrc plain.mrc plain_half1_unfil.mrc plain_half2_unfil.mrc "
                + "refined_particles.star rejected_particles.star report.html report.json sharpened.mrc view.cxc "
                + "views_after.bild views_before.bild",
            string.Join(' ', Files("out")));
        Shell.Run(
            python,
            _folder["out"],
            "-c",
            "import glob, mrcfile; assert all(mrcfile.validate(f) for f in glob.glob('*.mrc'))").Succeeded();
        Assert.InRange(Maps.Distance(Maps.Read(_folder["out/plain.mrc"]), Maps.Read(_folder["all.mrc"])), 0, 1e-5);
        Assert.Equal(File.ReadAllBytes(_folder["second.mrc"]), File.ReadAllBytes(_folder["out/plain_half2_unfil.mrc"]));
        Assert.Contains("Reading particles: 100%", outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', outcome.Output + outcome.Error);
    }

    [Fact]
    public void A_result_is_kept_unless_overwritten_and_then_nothing_of_it_stays()
    {
        Directory.CreateDirectory(_folder["out"]);
        File.WriteAllText(_folder["out/fused.mrc"], "earlier");

        Outcome refused = Shell.FusionBridge(_folder.Path, "fuse", "particles.star", "--out", "out");
        string kept = File.ReadAllText(_folder["out/fused.mrc"]);
        Shell.FusionBridge(_folder.Path, "fuse", "particles.star", "--out", "out", "--overwrite").Succeeded();

        Assert.Equal((2, "earlier"), (refused.ExitCode, kept));
        Assert.Contains("--overwrite", refused.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("fused.mrc", Files("out"));
    }

    [Theory]
    [InlineData("nothing.star", "fuse nothing.star --out out")]
    [InlineData("nothing.dat", "fuse particles.star --saxs nothing.dat --out out")]
    [InlineData("\"Q7\" is not known", "fuse particles.star --sym Q7 --out out")]
    [InlineData("--threads", "fuse particles.star --threads 0 --out out")]
    [InlineData("--diameter", "fuse particles.star --diameter -5 --out out")]
    [InlineData("--resolution", "fuse particles.star --resolution 0 --out out")]
    [InlineData("--out", "fuse particles.star")]
    [InlineData("--subset", "reconstruct particles.star --subset 3 --out out/map.mrc")]
    [InlineData("would be replaced", "reconstruct particles.star --out particles.mrcs --overwrite")]
    [InlineData("Cannot be written", "reconstruct particles.star --out saxs.dat/a/map.mrc")]
    [InlineData("a folder is needed", "fuse particles.star --out saxs.dat")]
    [InlineData("This is a folder", "reconstruct particles.star --out out/")]
    [InlineData("decimal point", "fuse particles.star --pixel-size 4,1 --out out")]
    [InlineData("--out needs a value", "fuse particles.star --out --overwrite")]
    public void Bad_input_is_exit_2_with_a_message_and_no_trace(string expected, string arguments)
    {
        byte[] stack = File.ReadAllBytes(_folder["particles.mrcs"]);

        Outcome outcome = Shell.FusionBridge(_folder.Path, arguments.Split(' '));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", outcome.Error, StringComparison.Ordinal);
        Assert.Empty(Files("out"));
        Assert.Equal(stack, File.ReadAllBytes(_folder["particles.mrcs"]));
    }

    [Theory]
    [InlineData("reconstruct particles.star --out map.mrc 2>/dev/full", 0)]
    [InlineData("inspect particles.star >/dev/full", 2)]
    public void A_full_disk_under_the_log_is_borne_and_one_under_the_answer_is_told(string arguments, int exitCode)
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "There is no /dev/full.");
        string bash = External.Program("bash");
        Assert.Equal(exitCode, Shell.Run(bash, _folder.Path, "-c", $"\"$0\" {arguments}", Shell.Launcher).ExitCode);
    }

    [Fact]
    public void A_disk_that_takes_no_more_leaves_the_earlier_result_and_nothing_else()
    {
        Directory.CreateDirectory(_folder["out"]);
        File.WriteAllText(_folder["out/plain.mrc"], "earlier");
        ProcessStartInfo start = Shell.Describe(
            External.Program("bash"),
            _folder.Path,
            ["-c", "trap '' XFSZ; ulimit -f 100; exec \"$@\"", "-", Shell.Launcher, .. Fuse, "--overwrite"]);

        // The runtime keeps its own code in a file of shared memory, to which the limit would apply too.
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        Outcome outcome = Shell.Run(start);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("Free some disk space", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(["plain.mrc"], Files("out"));
        Assert.Equal("earlier", File.ReadAllText(_folder["out/plain.mrc"]));
    }

    [Theory]
    [InlineData("TERM", 130)]
    [InlineData("INT", 130)]
    [InlineData("KILL", 137)]
    public void A_signal_leaves_no_file(string signal, int exitCode)
    {
        // A test runner in the background ignores Ctrl-C, and its children would inherit that.
        string[] launch = ["--default-signal=INT", Shell.Launcher, .. Fuse];
        using Process process = Process.Start(Shell.Describe(External.Program("env"), _folder.Path, launch))!;
        while (process.StandardError.ReadLine() is { } line
            && !line.StartsWith("Reading particles", StringComparison.Ordinal))
        {
        }

        Shell.Run(External.Program("bash"), _folder.Path, "-c", $"kill -{signal} {process.Id}").Succeeded();
        process.WaitForExit();

        Assert.Equal(exitCode, process.ExitCode);
        Assert.Empty(Files("out"));
    }

    [Fact]
    public void A_job_too_large_for_the_memory_is_refused_with_a_limit_that_works()
    {
        new NoiseProject { Box = 400, Particles = 4 }.Write(_folder);

        Outcome refused = Limited("reconstruct", "particles.star", "--out", "map.mrc");
        string resolution = Advice().Match(refused.Error).Groups[1].Value;

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("A box of 400 pixels needs", refused.Error, StringComparison.Ordinal);
        Limited("reconstruct", "particles.star", "--out", "map.mrc", "--resolution", resolution).Succeeded();

        Outcome Limited(params string[] arguments)
        {
            ProcessStartInfo start = Shell.Describe(Shell.Launcher, _folder.Path, arguments);
            start.Environment["DOTNET_GCHeapHardLimit"] = "0x38000000";
            return Shell.Run(start);
        }
    }

    [Fact]
    public void Real_images_fuse_from_any_working_directory()
    {
        string star = External.Shared("data/betagal/particles.star");

        Shell.FusionBridge(_folder.Path, "fuse", star, "--sym", "D2", "--out", "out").Succeeded();

        double[] halves =
            Maps.Fsc(Maps.Read(_folder["out/plain_half1_unfil.mrc"]), Maps.Read(_folder["out/plain_half2_unfil.mrc"]));
        double[] kept = Maps.Fsc(Maps.Read(_folder["out/em_only.mrc"]), Maps.Read(_folder["out/plain.mrc"]));
        Assert.All(halves[2..12], correlation => Assert.InRange(correlation, 0.8, 1));
        Assert.All(kept[2..16], correlation => Assert.InRange(correlation, 0.85, 1));
    }

    [GeneratedRegex(@"\.mrc +([0-9.]+) ")]
    private static partial Regex DemoRow();

    [GeneratedRegex(@"--resolution ([0-9.]*[0-9])")]
    private static partial Regex Advice();

    private string[] Files(string name) =>
        Directory.Exists(_folder[name])
            ? [.. new DirectoryInfo(_folder[name]).GetFiles().Select(file => file.Name).Order()]
            : [];
}
