using System.Diagnostics;
using System.Globalization;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Cluster;

/// <summary>Real launchers and libraries, with every rank on this machine.</summary>
public sealed class MpiTests
{
    [Theory]
    [InlineData("openmpi", 2)]
    [InlineData("openmpi", 3)]
    [InlineData("mpich", 2)]
    [InlineData("mpich", 3)]
    public void Ranks_give_the_single_process_map(string flavour, int ranks)
    {
        using var folder = new Scratch();
        new NoiseProject { Retouch = (i, image) => image[0] = i == 990 ? float.NaN : i == 980 ? 1e3f : image[0] }
            .Write(folder);

        Outcome shared = Shell.Run(
            Launch(
                flavour, ranks, folder, "reconstruct", "particles.star", "--sym", "C3", "--out", "shared.mrc",
                "--mpi")).Succeeded();
        Shell.FusionBridge(
            folder.Path, "reconstruct", "particles.star", "--sym", "C3", "--out", "alone.mrc").Succeeded();

        Assert.InRange(Maps.Distance(Maps.Read(folder["shared.mrc"]), Maps.Read(folder["alone.mrc"])), 0, 1e-5);
        Assert.Contains(
            "from 998 particles",
            Assert.Single(shared.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)),
            StringComparison.Ordinal);
        Assert.Matches("(?s)NaN.* 991@.*far outside.* 981@", shared.Error);
        Assert.DoesNotContain('\u001b', shared.Output + shared.Error);
    }

    [Theory]
    [InlineData("openmpi", 3)]
    [InlineData("mpich", 2)]
    public void Ranks_give_the_single_process_fusion(string flavour, int ranks)
    {
        using var folder = new Scratch();
        new SimulatedProject
        {
            BoxSize = 40,
            PixelSizeAngstrom = 4,
            Particles = 800,
            ViewCapDegrees = 30,
            SignalToNoise = 0.5,
            PoseErrorDegrees = 4,
        }.Write(folder.Path);
        string[] fuse = ["fuse", "particles.star", "--saxs", "saxs.dat", "--out"];

        Shell.Run(Launch(flavour, ranks, folder, [.. fuse, "shared", "--mpi"])).Succeeded();
        Shell.FusionBridge(folder.Path, [.. fuse, "alone"]).Succeeded();

        Assert.InRange(
            Maps.Distance(
                Maps.Read(folder["shared/plain_half2_unfil.mrc"]), Maps.Read(folder["alone/plain_half2_unfil.mrc"])),
            0,
            1e-5);
        Assert.InRange(
            Maps.Distance(Maps.Read(folder["shared/fused.mrc"]), Maps.Read(folder["alone/fused.mrc"])), 0, 1e-3);
        Assert.Contains("poses moved", File.ReadAllText(folder["shared/report.html"]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("openmpi")]
    [InlineData("mpich")]
    public void A_rank_that_fails_alone_ends_the_run_with_its_message(string flavour)
    {
        // The second rank starts where the stack is missing, as on a node without the project's disk.
        using var folder = new Scratch();
        using var elsewhere = new Scratch();
        new NoiseProject().Write(folder);
        File.Copy(folder["particles.star"], elsewhere["particles.star"]);
        string[] arguments = ["reconstruct", "particles.star", "--out", "map.mrc", "--mpi"];

        Outcome outcome = Shell.Run(
            Launch(
                flavour,
                1,
                folder,
                [.. arguments, ":", "-n", "1", "-wdir", elsewhere.Path, Shell.Launcher, .. arguments]));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("noise.mrcs", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("Rank 1 of 2 ends the run.", outcome.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(folder["map.mrc"]));
    }

    [Fact]
    public void A_missing_library_is_named()
    {
        using var folder = new Scratch();
        ProcessStartInfo start =
            Shell.Describe(Shell.Launcher, folder.Path, "reconstruct", "particles.star", "--out", "map.mrc", "--mpi");
        start.Environment["FUSIONBRIDGE_MPI_LIBRARY"] = folder["libnothing.so"];

        Outcome outcome = Shell.Run(start);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("libnothing.so", outcome.Error, StringComparison.Ordinal);
    }

    /// <summary>Shared memory and loopback only, whatever network the machine has.</summary>
    private static ProcessStartInfo Launch(string flavour, int ranks, Scratch folder, params string[] arguments)
    {
        string[] local = flavour == "openmpi"
            ? ("--allow-run-as-root --oversubscribe --bind-to none "
                + "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo").Split(' ')
            : ["-launcher", "fork", "-hosts", "127.0.0.1", "-genv", "UCX_TLS", "self,sm"];
        return Shell.Describe(
            External.Program($"mpirun.{flavour}"),
            folder.Path,
            [.. local, "-n", ranks.ToString(CultureInfo.InvariantCulture), Shell.Launcher, .. arguments]);
    }
}
