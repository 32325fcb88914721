using FusionBridge.Diagnostics;
using FusionBridge.Numerics;
using FusionBridge.Scattering;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Diagnostics;

public sealed class CompatibilityTests
{
    private static readonly GaussianMixture Molecule = BeadMolecule.Lopsided();
    private static readonly Func<double, double> Own = Curves.Of(Molecule);
    private static readonly CurveTest Even = TestFor(Molecule, 180), Narrow = TestFor(Molecule, 7);

    [Fact]
    public void The_own_curve_passes_and_meets_the_bound_exactly_when_every_direction_is_measured()
    {
        SettledCurve curve = Curves.Sample(Own).Settled();

        (Compatibility even, Compatibility narrow) = (Even.Of(curve), Narrow.Of(curve));

        Assert.True(even.Compatible && narrow.Compatible);
        Assert.Equal(["size", "bound", "misfit"], even.Tests.Select(test => test.Name));
        Assert.Equal(1, even.Tests[1].Value, 0.1);
        Assert.InRange(narrow.Tests[1].Value, 0.3, 0.8);
        Assert.InRange(even.Tests[2].Value, 0, 0.02);
    }

    [Fact]
    public void A_wrong_depth_is_forgiven_only_where_the_views_could_not_tell_it()
    {
        var deeper = new GaussianMixture(
            Molecule.Parts.Select(bead => bead with { Centre = bead.Centre with { Z = 1.8 * bead.Centre.Z } }));
        var wider = new GaussianMixture(
            Molecule.Parts.Select(
                bead => bead with { Centre = new(1.9 * bead.Centre.X, 1.9 * bead.Centre.Y, bead.Centre.Z) }));

        Assert.True(Narrow.Of(Curves.Sample(Curves.Of(deeper)).Settled()).Compatible);
        Assert.False(Even.Of(Curves.Sample(Curves.Of(deeper)).Settled()).Compatible);
        Assert.False(Narrow.Of(Curves.Sample(Curves.Of(wider)).Settled()).Compatible);
    }

    [Fact]
    public void A_dimer_and_a_single_lobe_are_refused_as_oligomers()
    {
        var partner = Molecule.Parts.Select(bead => bead with { Centre = new Vector3D(-70, 0, 0) - bead.Centre });
        var dimer = new GaussianMixture([.. Molecule.Parts, .. partner]);

        AssertRefused(Narrow, Curves.Sample(Curves.Of(dimer)), "oligomer", "larger oligomer");
        AssertRefused(Narrow, Curves.Sample(q => Curves.Ball(q, 24)), "oligomer", "smaller oligomer");
    }

    [Fact]
    public void The_wrong_unit_is_named_with_its_remedy()
    {
        Compatibility outcome = Narrow.Of(Curves.Sample(Own).Settled(QUnit.InverseNanometre));

        Assert.Equal((false, "unit"), (outcome.Compatible, outcome.Cause));
        Assert.Contains("CurveUnit = QUnit.InverseAngstrom", outcome.Message);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.4)]
    public void The_same_shape_at_another_size_points_to_the_pixel_size(double factor) =>
        AssertRefused(
            Even, Curves.Sample(q => Own(factor * q)), "pixel_size", FormattableString.Invariant($"about {factor:F1}"));

    [Fact]
    public void Heavy_aggregation_is_named_and_a_trace_is_let_through()
    {
        static double Aggregate(double q) => Math.Pow(0.02 / q, 2);

        AssertRefused(Even, Curves.Sample(q => Own(q) + 2 * Aggregate(q)), "aggregation", "aggregation");
        Assert.True(Even.Of(Curves.Sample(q => Own(q) + 0.02 * Aggregate(q)).Settled()).Compatible);
    }

    [Fact]
    public void A_ball_of_the_same_size_fails_on_shape() =>
        AssertRefused(
            Even, Curves.Sample(q => Curves.Ball(q, Even.RgAngstrom!.Value / Math.Sqrt(0.6))), "shape", "sizes agree");

    [Fact]
    public void A_partial_curve_gets_the_tests_that_it_allows_and_says_which()
    {
        Compatibility late = Narrow.Of(Curves.Sample(Own, firstQ: 0.055).Settled());
        Compatibility early = Narrow.Of(Curves.Sample(Own, lastQ: 0.045).Settled());

        Assert.Equal((true, "misfit"), (late.Compatible, late.Tests.Single().Name));
        Assert.Contains("size could not be tested", late.Message);
        Assert.Equal((true, "size"), (early.Compatible, early.Tests.Single().Name));
        Assert.Contains("ends too soon", early.Message);
        AssertRefused(Narrow, Curves.Sample(Own, 0.25, 0.8), "no_overlap", "no Guinier range");
    }

    [Fact]
    public void A_hollow_shell_with_deep_minima_passes_with_a_curve_that_is_a_little_larger()
    {
        GaussianMixture shell = new(BeadMolecule.Lobe(default, 58, 1, 1).Where(bead => bead.Centre.Length > 40));
        static double Scattered(double q, double r) => 3 * (Math.Sin(q * r) - q * r * Math.Cos(q * r)) / (q * q * q);

        CurveColumns curve = Curves.Sample(q => Math.Pow((Scattered(q, 60.5) - Scattered(q, 41.5)) / 150_000, 2));

        Compatibility outcome = TestFor(shell, 180).Of(curve.Settled());
        Assert.True(outcome.Compatible, outcome.Message);
    }

    [Fact]
    public void An_empty_map_has_nothing_to_test()
    {
        var empty = new CurveTest(new DensityMap(new Volume(32), 4), null, Workers.AllCores);

        AssertRefused(empty, Curves.Sample(Own), "no_particle", "No particle");
    }

    private static void AssertRefused(CurveTest evidence, CurveColumns curve, string cause, string words)
    {
        Compatibility outcome = evidence.Of(curve.Settled());
        Assert.True(
            !outcome.Compatible && outcome.Cause == cause,
            $"{outcome.Cause}: {outcome.Message} {string.Join(' ', outcome.Tests)}");
        Assert.Contains(words, outcome.Message);
    }

    private static CurveTest TestFor(GaussianMixture molecule, double capDegrees) =>
        new(
            new SimulatedProject { Molecule = molecule }.Truth(),
            Views.Between(0, capDegrees).ToViewSet(),
            Workers.AllCores);
}
