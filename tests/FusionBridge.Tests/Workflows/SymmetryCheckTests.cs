using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Workflows;

/// <summary>Molecules whose axes lie as other programs lay them. They are built without the product's groups.</summary>
public sealed class SymmetryCheckTests : IDisposable
{
    private static readonly Vector3D X = new(1, 0, 0), Y = new(0, 1, 0), Z = new(0, 0, 1), Diagonal = new(1, 1, 1);

    private static readonly Dictionary<string, (int Fold, Vector3D Axis)[]> Frames = new()
    {
        ["D3 on x"] = [(3, Z), (2, X)],
        ["D3 on y"] = [(3, Z), (2, Y)],
        ["T 222"] = [(2, Z), (2, X), (3, Diagonal)],
        ["I1"] = [(2, Z), (2, X), (3, Diagonal), (5, new(0, 1, (1 + Math.Sqrt(5)) / 2))],
        ["C3"] = [(3, Z)],
    };

    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("D3 on y", "D3", "they have D3 with a two-fold axis on y")]
    [InlineData("T 222", "T", "they have T with two-fold axes on x, y and z")]
    [InlineData("I1", "I", "they have I1 with RELION's axes")]
    public void The_group_is_turned_to_the_axes_of_the_data(string frame, string symmetry, string warning)
    {
        SimulatedProject project = Write(frame, capDegrees: 180);
        ReconstructResult result = Reconstruct(symmetry);
        Assert.Contains(warning, Assert.Single(result.Notices).Text);
        Assert.InRange(TruthScore.RelativeError(result.Map, project.Truth(), 15), 0, 0.15);
    }

    [Theory]
    [InlineData("D3 on x", "D3", 15, null)]
    [InlineData("D3 on y", "D3", 15, "they have D3 with a two-fold axis on y")]
    [InlineData("D3 on y", "C3", 15, null)]
    [InlineData("C3", "D3", 180, "It is applied as asked")]
    [InlineData("C3", "C6", 15, "It is applied as asked")]
    public void Only_a_symmetry_that_fails_is_warned_of(string frame, string symmetry, int cap, string? warning)
    {
        Write(frame, cap);
        string said = string.Concat(Reconstruct(symmetry).Notices.Select(notice => notice.Text));
        Assert.Matches(warning ?? "^$", said);
    }

    [Theory]
    [InlineData("D3")]
    [InlineData("I")]
    public void Noise_decides_nothing(string symmetry)
    {
        new NoiseProject { Particles = 300 }.Write(_scratch);
        Assert.Empty(Reconstruct(symmetry).Notices);
    }

    [Fact]
    public void Half_maps_show_the_axes_too()
    {
        Write("D3 on y", 180);
        var options = new ReconstructOptions { ParticlesPath = _scratch["particles.star"], Symmetry = "C3" };
        DensityMap[] halves =
            [.. Enumerable.Range(1, 2).Select(h => ReconstructWorkflow.Run(options with { Subset = h }).Map)];
        using var run = new ParticleRun(options with { Symmetry = "D3" }, withImages: false, new(), null, default);
        SymmetryCheck.Apply(run, halves);
        Assert.Contains(run.Symmetry.Rotations, turn => (turn * Y - Y).Length + (turn * Z + Z).Length < 1e-9);
    }

    public void Dispose() => _scratch.Dispose();

    private ReconstructResult Reconstruct(string symmetry) =>
        ReconstructWorkflow.Run(new() { ParticlesPath = _scratch["particles.star"], Symmetry = symmetry });

    private SimulatedProject Write(string frame, int capDegrees)
    {
        IEnumerable<Vector3D> beads = frame == "I1" ? [new(44, 9, 14)] : [new(38, 17, 12), new(20, 14, 30)];
        foreach ((int fold, Vector3D axis) in Frames[frame])
        {
            beads = from bead in beads
                    from turn in Enumerable.Range(0, fold)
                    select Rotation.About(axis, turn * Math.Tau / fold) * bead;
        }

        var project = new SimulatedProject
        {
            Molecule = new(beads.Select(centre => Gaussian.Round(1, centre, 5))),
            BoxSize = 32,
            PixelSizeAngstrom = 4.5,
            Particles = 300,
            ViewCapDegrees = capDegrees,
            SignalToNoise = 0.5,
        };
        project.Write(_scratch.Path);
        return project;
    }
}
