using System.Text.Json.Nodes;
using FusionBridge.Fusion;
using FusionBridge.Fusion.Learned;
using FusionBridge.Numerics;

namespace FusionBridge.Tests.Fusion.Learned;

public sealed class PriorNetworkTests
{
    private static readonly Workers Workers = Workers.AllCores;

    [Fact]
    public void The_weights_that_ship_are_under_five_megabytes()
    {
        using Stream stream = typeof(PriorNetwork).Assembly.GetManifestResourceStream("prior.onnx")!;

        Assert.InRange(stream.Length, 100_000, 5_000_000);
    }

    [Fact]
    public void Tiles_leave_no_seams()
    {
        Volume[] inputs = Inputs(66);
        var region = new Region([0, 20, 3], [66, 41, 66]);
        using PriorNetwork whole = new(Workers), tiled = new(Workers) { TileSize = 48 };

        Volume expected = whole.Run(inputs, region, 2).Proposal, found = tiled.Run(inputs, region, 2).Proposal;

        // No plane, and so no seam, stands out.
        Assert.NotEqual(expected.Data, found.Data);
        Assert.All(Enumerable.Range(3, 63), z => Assert.InRange(
            found.Plane(z).ToArray().Zip(expected.Plane(z).ToArray(), (a, b) => a - b).Rms(),
            0,
            0.05 * expected.Plane(z).ToArray().Rms()));
    }

    [Fact]
    public void A_gap_along_x_or_y_is_treated_as_one_along_z()
    {
        Volume[] inputs = Inputs(22);
        using var network = new PriorNetwork(Workers);
        Volume expected = network.Run(inputs, Region.Whole(22), upAxis: 2).Proposal;

        for (int axis = 0; axis < 2; axis++)
        {
            (inputs, expected) = (Array.ConvertAll(inputs, Turned), Turned(expected));
            Assert.Equal(expected.Data, network.Run(inputs, Region.Whole(22), axis).Proposal.Data);
        }

        // The rotation that takes z to x, x to y and y to z.
        static Volume Turned(Volume v) => new(22, [.. v.Data.Select((_, i) => v[i / 22 % 22, i / 22 / 22, i % 22])]);
    }

    [Fact]
    public void A_cancelled_run_stops()
    {
        using var network = new PriorNetwork(new Workers(1, new CancellationToken(canceled: true)));

        Assert.Throws<OperationCanceledException>(() => network.Run(Inputs(16), Region.Whole(16), 2));
    }

    [Fact]
    public void Training_resumes_and_its_network_predicts_the_same_here_as_in_PyTorch()
    {
        string python = External.Python("gemmi", "mrcfile", "onnx", "scipy", "torch");
        using Scratch models = new(), work = new();
        File.Copy(External.Shared("data/molecules/mpro/model.pdb"), models["one.pdb"]);
        File.Copy(External.Shared("data/molecules/bsa/model.pdb"), models["two.pdb"]);
        File.Copy(External.Shared("data/molecules/catalase/model.pdb"), models["three.pdb"]);

        Assert.Contains("2 structures, after leaving out 1", Train(steps: 2));
        Assert.DoesNotContain("Step", Train(steps: 2));
        Python("-m", "training.reference", work.Path);

        JsonNode facts = JsonNode.Parse(File.ReadAllText(work["reference.json"]))!;
        Volume solved = Maps.Read(work["solved.mrc"]), weights = Maps.Read(work["weights.mrc"]);
        int size = solved.Size, middle = size / 2;
        var voxels = new FourierVoxels(new(size, (double)facts["voxel_angstrom"]!), middle, Workers);
        var data = new MeasuredSpectrum(
            voxels,
            Spectrum.Of(Maps.Read(work["plain.mrc"])),
            voxels.Table(k => k.Shell == 0 ? 0 : weights[k.X, middle + k.Y, middle + k.Z]),
            Profile("signal"),
            Profile("noise"));
        using var network = new PriorNetwork(Workers, File.ReadAllBytes(work["prior.onnx"]));
        var input = new NetworkInput(data, solved, Workers);

        var predicted = Prediction.Of(network, input, Region.Whole(size), upAxis: 2, Workers);

        Volume learned = voxels.Volume(k => k.In(predicted.Change) - k.In(input.Restored));
        Assert.InRange(Maps.Distance(input.Restored.ToVolume(), Maps.Read(work["restored.mrc"])), 0, 1e-3);
        Assert.InRange(Maps.Distance(learned, Maps.Read(work["learned.mrc"])), 0, 5e-3);
        Assert.InRange(Maps.Distance(predicted.Variance, Maps.Read(work["variance.mrc"])), 0, 1e-3);

        double[] Profile(string name) => [0, .. facts[name]!.AsArray().Select(value => (double)value!)];

        string Train(int steps) => Python(
            "-m", "training", models.Path, work.Path, "--exclude", External.Shared("data/molecules/catalase"),
            "--cases", "1", "--steps", $"{steps}", "--float32", "--fusionbridge", Shell.Launcher);

        string Python(params string[] arguments) =>
            Shell.Run(python, External.RepositoryRoot, ["-B", .. arguments]).Succeeded().Output;
    }

    /// <summary>Smooth noise of about the size that the network meets, within an outline that fills the box.</summary>
    private static Volume[] Inputs(int size)
    {
        var random = new Random(1);
        return [Noise(12), Noise(6), new(size), new(size, [.. Enumerable.Repeat(1f, size * size * size)])];

        Volume Noise(float width) => GaussianBlur.Of(
            new(size, [.. Enumerable.Range(0, size * size * size).Select(_ => width * (random.NextSingle() - 0.5f))]),
            0.8,
            Workers);
    }
}
