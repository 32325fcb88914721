using System.Text.Json.Nodes;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Fusion.Learned;

/// <summary>The learned stage, the sharpened map and its error, as a user meets them.</summary>
public sealed class LearnedStageTests(LearnedStageTests.Fixture fixture) : IClassFixture<LearnedStageTests.Fixture>
{
    private Comparison Run => fixture.Run;

    [Fact]
    public void Both_maps_gain_detail_in_the_gap()
    {
        double fused = Protein.ConeCorrelation(Run.With.Fused!, Run.Truth);

        Assert.InRange(Run.Gain, 0.2, 1);
        Assert.InRange(fused - Protein.ConeCorrelation(Run.Without.Fused!, Run.Truth), 0.2, 1);
    }

    [Fact]
    public void The_measured_data_and_the_curves_shells_still_hold()
    {
        Spectrum change = Spectrum.Of(Run.With.Fused!.Minus(Run.Without.Fused!));
        Spectrum map = Spectrum.Of(Run.With.Fused!.Volume);
        double width = Run.Truth.WidthAngstrom, lastQ = (double)Run.With.Report("solver")["curve_last_q"]!;

        Assert.InRange(Share(k => k.Length is > 0 && Math.Tau * k.Length / width <= lastQ), 0, 1e-4);
        Assert.InRange(Share(k => width / k.Length is > 5 and < 10 && Math.Abs(k.Z) < 0.3 * k.Length), 0, 5e-3);
        Assert.InRange(Share(k => width / k.Length is > 5 and < 10 && Math.Abs(k.Z) > 0.8 * k.Length), 0.1, 1);

        double Share(Func<Vector3D, bool> where) => Protein.Power(change, where) / Protein.Power(map, where);
    }

    [Fact]
    public void The_report_says_how_much_came_from_the_network()
    {
        JsonNode learned = Run.With.Report("learned");
        double share = Math.Pow(Maps.Distance(Run.Without.Fused!.Volume, Run.With.Fused!.Volume), 2);

        Assert.Equal(1, (double)learned["power_share"]! / share, 0.01);
        Assert.Contains(
            learned["bands"]!.AsArray(),
            band => (double)band!["weight"]! > 0.5
                && (double)band["network_correlation"]! > (double)band["solver_correlation"]!);
        Assert.Contains("passed its test", Run.With.Summary);
        Assert.Contains("passed its test", Run.With.ReportHtml);
        Assert.Equal("it was turned off", (string?)Run.Without.Report("learned")["skipped_because"]);
    }

    [Fact]
    public void The_maps_have_the_same_bytes_on_any_threads()
    {
        FuseResult other = Run.Fuse(new FuseOptions { Threads = 3 });

        Assert.Equal(Run.With.Fused!.Volume.Data, other.Fused!.Volume.Data);
        Assert.Equal(Run.With.Confidence!.Volume.Data, other.Confidence!.Volume.Data);
    }

    [Fact]
    public void Sharpening_finds_the_blur_of_the_atoms_and_applies_the_filter_that_it_states()
    {
        // Bonded atoms scatter in step, which adds to the fall of their own B-factor, 8π²σ².
        double own = 8 * Math.Pow(Math.PI * Protein.AtomSigma, 2);

        Assert.InRange(-(double)Run.With.Report("sharpening")["b_factor"]!, 0.7 * own, 1.4 * own);
        Assert.InRange(Maps.Distance(Filtered(Run.With.Fused!, Run.With).Volume, Run.With.Sharpened!.Volume), 0, 1e-4);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_stated_error_is_the_true_one_in_each_fifth_of_the_particle(bool learned)
    {
        FuseResult result = learned ? Run.With : Run.Without;
        float[] body = GaussianBlur.Of(Run.Truth.Volume, 1.5, Workers.AllCores).Data;
        float[] stated = result.Confidence!.Volume.Data;
        float[] error = result.Sharpened!.Minus(Filtered(Run.Truth, result)).Data;
        float level = 0.2f * body.Max();
        int[] ranked = [.. Enumerable.Range(0, body.Length).Where(i => body[i] > level).OrderBy(i => stated[i])];

        Assert.All(ranked.Chunk(ranked.Length / 5 + 1), fifth =>
            Assert.InRange(fifth.Select(i => stated[i]).Rms() / fifth.Select(i => error[i]).Rms(), 1 / 1.5, 1.5));
    }

    [Theory]
    [InlineData(1.1, 81)]
    [InlineData(2.0, 45)]
    public void Other_voxel_sizes_and_odd_boxes_gain_too(double pixel, int box)
    {
        using var run = new Comparison(
            Protein.Project(Protein.Beads(Protein.Atoms())) with { PixelSizeAngstrom = pixel, BoxSize = box });

        Assert.InRange(run.Gain, 0.1, 1);
    }

    [Fact]
    public void A_symmetric_particle_gains_and_stays_symmetric()
    {
        var group = PointGroup.Parse("C3");
        Vector3D[] domain = Protein.Atoms()[1500..];
        Vector3D shift = new Vector3D(19, 0, 0) - Protein.Centre(domain);
        using var run = new Comparison(
            Protein.Project(Protein.Beads(group.Rotations.SelectMany(turn => domain.Select(a => turn * (a + shift))))),
            new FuseOptions { Symmetry = "C3" });

        Volume change = Resampling.Resized(run.With.EmOnly.Minus(run.Without.EmOnly), 180, Workers.AllCores);
        Volume averaged = VolumeSampling.Averaged(change, group.Rotations, Workers.AllCores);

        Assert.InRange(run.Gain, 0.15, 1);
        Assert.InRange(Maps.Distance(averaged, change), 0, 0.1);
    }

    private static DensityMap Filtered(DensityMap map, FuseResult result)
    {
        double[] filter = [.. result.Report("sharpening")["filter"]!.AsArray().Select(factor => (double)factor!)];
        var spectrum = Spectrum.Of(map.Volume);
        var voxels = new FourierVoxels(new(map.Size, map.PixelSizeAngstrom), filter.Length, Workers.AllCores);
        return map with { Volume = voxels.Volume(voxel => filter[voxel.Shell] * voxel.In(spectrum)) };
    }

    public sealed class Fixture : IDisposable
    {
        private Comparison? _run;

        internal Comparison Run => _run ??=
            new(Protein.Project(Protein.Beads(Protein.Atoms())), new() { Threads = 1, Force = true }, curve: true);

        public void Dispose() => _run?.Dispose();
    }
}
