using FusionBridge.Alignment;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Tests.Alignment;

/// <summary>The repair as a whole, on images whose true poses are known.</summary>
public sealed class PoseRepairTests
{
    private static readonly ParticleSet True = SpoiltProject.Simulate(SpoiltProject.Recipe);

    [Theory]
    [InlineData(0.7)]
    [InlineData(1.4)]
    public void A_wrong_depth_is_undone_within_its_error_bar_and_the_frame_stays(double depth)
    {
        RepairedPoses poses = Repair(True.Biased(depth, errorDegrees: 2.5));

        Assert.Equal(-Math.Log(depth), poses.Depth!.Images.Value, 2.5 * poses.Depth.Images.Error);
        Assert.False(poses.IsRestarted);
        Assert.InRange(poses.Depth.Images.Error, 0.03, 0.06);
        Assert.InRange(MedianError(poses, True), 0, 2);
    }

    [Theory]
    [InlineData(6000)]
    [InlineData(500)]
    public void Tilts_that_mix_both_hands_are_found_anew(int sampled)
    {
        // Two lobes side by side, one for each hand.
        var mirror = new Rotation(new(1, 0, 0), new(0, 1, 0), new(0, 0, -1));
        ParticleSet folded = True.Biased(1.6, errorDegrees: 2).With((particle, i) =>
        {
            Rotation hand = i % 5 < 3 ? particle.Pose.ToRotation() : mirror * particle.Pose.ToRotation() * mirror;
            var aside = Rotation.About(new(0, 1, 0), i % 5 < 3 ? 0.16 : -0.24);
            return particle with { Pose = particle.Pose.With(hand * aside) };
        });

        RepairedPoses poses = Repair(folded, settings: new() { MostSampled = sampled });

        Assert.True(poses.IsRestarted);
        Assert.InRange(MedianError(poses, True), 0, 4);
    }

    [Fact]
    public void True_poses_keep_their_digits()
    {
        RepairedPoses poses = Repair(True);

        Assert.Equal(True.Particles.ToArray().Select(p => p.Pose), poses.Images.Select(image => image.Pose));
        Assert.All(poses.Images, image => Assert.True(image.IsKept));
        Assert.Equal(0, poses.Depth!.Applied);
    }

    [Fact]
    public void A_few_bad_poses_are_mended_without_loosening_the_good_ones()
    {
        ParticleSet bad = True.Biased(1, errorDegrees: 5);

        RepairedPoses poses = Repair(True.With((particle, i) => i % 11 == 0 ? bad.Particles.Span[i] : particle));

        Assert.InRange(MedianError(poses, True, i => i % 11 != 0), 0, 0.15);
        Assert.InRange(MedianError(poses, True, i => i % 11 == 0), 0, 2.5);
    }

    [Fact]
    public void Junk_goes_while_real_side_views_of_another_optics_group_stay()
    {
        ParticleSet rare = SpoiltProject.Simulate(
            SpoiltProject.Recipe with { ViewCapDegrees = 180, Particles = 24, Seed = 5, BoxSize = 40 });
        static bool IsJunk(int i) => i < 800 && i % 9 == 0;

        RepairedPoses poses = Repair(True.Emptied(IsJunk).Misplaced(IsJunk).And(rare));

        Assert.Equal(Enumerable.Range(0, 824).Select(IsJunk), poses.Images.Select(image => !image.IsKept));
    }

    [Fact]
    public void Particles_that_a_poor_refinement_put_into_rare_views_come_back()
    {
        RepairedPoses poses = Repair(True.Biased(1, errorDegrees: 3).Misplaced(i => i % 19 == 0));

        Assert.InRange(MedianError(poses, True, i => i % 19 == 0), 0, 2.5);
        Assert.InRange(poses.Images.Count(image => !image.IsKept), 0, 8);
    }

    [Fact]
    public void Images_outside_the_sample_are_repaired_too_with_the_same_result_on_any_threads()
    {
        ParticleSet given = True.Biased(1.3, errorDegrees: 2.5).Emptied(i => i % 13 == 0)
            .WithImages((pixels, i) => pixels[0] = i is 1 or 2 ? float.NaN : pixels[0]);
        var settings = new AlignmentSettings { MostSampled = 400 };

        RepairedPoses poses = Repair(given, settings: settings, threads: 1);

        Assert.InRange(MedianError(poses, True, i => i % 13 != 0), 0, 2.3);
        Assert.All([1, 2], i => Assert.Equal(ImageVerdict.Unusable, poses.Images[i].Verdict));
        Assert.InRange(poses.Images.Where((image, i) => i % 13 == 0 && image.IsKept).Count(), 0, 2);
        Assert.Equal(poses.Images, Repair(given, settings: settings, threads: 3).Images);
    }

    [Theory]
    [InlineData("C3")]
    [InlineData("D2")]
    [InlineData("I")]
    public void Symmetric_particles_are_repaired_in_their_groups_frame(string name)
    {
        var group = PointGroup.Parse(name);
        Gaussian[] unit = [.. BeadMolecule.Lobe(new(30, 14, 17), name == "I" ? 7 : 15, 1, seed: 3)];
        ParticleSet set = SpoiltProject.Simulate(SpoiltProject.Recipe with
        {
            Molecule = new(group.Rotations.SelectMany(turn => unit.Select(b => b with { Centre = turn * b.Centre }))),
            Particles = 400,
        });

        Assert.InRange(MedianError(Repair(set.Biased(1.2, errorDegrees: 2.5), group), set), 0, 2);
    }

    [Fact]
    public void Pure_noise_is_aligned_to_nothing()
    {
        RepairedPoses poses = Repair(True.Emptied(_ => true));

        Assert.Contains("shows too little", poses.Skipped, StringComparison.Ordinal);
        Assert.False(poses.ChangesAnything);
    }

    [Theory]
    [InlineData(true, 0.2, 0.1)]
    [InlineData(false, 0.2, 0)]
    [InlineData(true, 1, 0)]
    public void The_curve_moves_a_free_depth_by_its_weight_unless_it_is_beyond_belief(
        bool isFree, double byCurve, double expected)
    {
        var poses = new RepairedPoses(True, [new(new(0, 10, 0), 1, ImageVerdict.Particle)])
        {
            Depth = new(new(0, 0, 1), Applied: 0, isFree, Images: new(0, 0.1)),
        };

        RepairedPoses judged = poses.WithCurve(new(byCurve, 0.1), new() { MapDepthError = 0 });

        Assert.Equal(expected, judged.Depth!.Applied, 1e-9);
        Assert.Equal(
            double.TanPi(10 / 180.0) / Math.Exp(expected), double.TanPi(judged.Images[0].Pose.TiltDegrees / 180), 1e-6);
    }

    private static RepairedPoses Repair(
        ParticleSet set, PointGroup? symmetry = null, AlignmentSettings? settings = null, int threads = 2)
    {
        (symmetry, settings) = (symmetry ?? PointGroup.C1, settings ?? AlignmentSettings.Default);
        var task = new AlignmentTask(set, symmetry, 0, () => new ReferenceSolver(symmetry, 65, false, settings));
        return PoseRepair.Run(task with { Settings = settings }, new(new(threads), new()));
    }

    /// <summary>In degrees, with no fit of the frame.</summary>
    private static double MedianError(RepairedPoses poses, ParticleSet truth, Func<int, bool>? which = null) =>
        Enumerable.Range(0, truth.Count).Where(which ?? (_ => true))
            .Select(i => double.RadiansToDegrees(poses.Images[i].Pose.TurnTo(truth.Particles.Span[i].Pose).Length))
            .Median();
}
