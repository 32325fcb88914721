using FusionBridge.Scattering;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Scattering;

public sealed class CurveTests
{
    private static readonly CurveColumns Protein = Curves.Sample(q => Globule(q, 30));

    [Theory]
    [InlineData(12, 0.01)]
    [InlineData(30, 0.01)]
    [InlineData(30, 0.04)]
    [InlineData(70, 0.01)]
    public void Guinier_finds_the_size_of_clean_curves_and_raises_no_flag(double rg, double noise)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            Guinier fit = Curves.Sample(q => Globule(q, rg), 0.15 / rg, 6 / rg, noise, seed).Settled().Guinier!;

            Assert.Equal(rg, fit.RgAngstrom, 4 * fit.RgErrorAngstrom);
            Assert.InRange(fit.RgErrorAngstrom / rg, 0.1 * noise, noise);
            Assert.Equal(1, fit.I0, noise);
            Assert.False(fit.Aggregated || fit.Repulsive);
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(-0.25)]
    public void An_upturn_or_a_droop_is_flagged_and_trimmed(double excess)
    {
        var notices = new NoticeLog();

        SettledCurve curve = Curves.Sample(q => Globule(q, 30) + excess * Globule(q, 170), 0.004, 0.2, 0.005)
            .Raw()
            .Settle(null, 30, notices);

        Assert.Equal((excess > 0, excess < 0), (curve.Guinier!.Aggregated, curve.Guinier.Repulsive));
        Assert.Equal(30, curve.Guinier.RgAngstrom, 0.9);
        Assert.InRange(curve.Trusted.Points[0].Q, 0.012, 0.027);
        Assert.Contains(
            excess > 0 ? "aggregation" : "repulsion",
            notices.Entries.Single(notice => notice.Level == NoticeLevel.Warning).Text);
    }

    [Fact]
    public void Points_at_the_beam_stop_are_skipped_without_a_flag()
    {
        SettledCurve curve = (Protein with { Intensity = [0.1, 900, 0.6, .. Protein.Intensity[3..]] }).Settled();

        Assert.Equal(Protein.Q[3], curve.Trusted.Points[0].Q);
        Assert.Equal(30, curve.Guinier!.RgAngstrom, 0.5);
        Assert.False(curve.Guinier.Aggregated || curve.Guinier.Repulsive);
    }

    [Fact]
    public void A_curve_that_starts_too_late_has_no_Rg_and_says_so()
    {
        var notices = new NoticeLog();

        Assert.Null(Curves.Sample(q => Curves.Ball(q, 40), firstQ: 0.06).Raw().Settle(null, 31, notices).Guinier);
        Assert.Contains("no Guinier range", notices.Entries.Single().Text);
    }

    [Fact]
    public void The_unit_comes_from_the_option_the_file_the_particle_or_the_curve_in_that_order()
    {
        RawCurve silent = Protein.Raw(), stated = silent with { StatedUnit = QUnit.InverseNanometre };
        RawCurve inNanometres = (Protein with { Q = Array.ConvertAll(Protein.Q, q => 10 * q) }).Raw();

        Assert.Equal(
            new(QUnit.InverseAngstrom, UnitGround.Option), UnitChoice.Make(stated, QUnit.InverseAngstrom, 300));
        Assert.Equal(new(QUnit.InverseNanometre, UnitGround.File), UnitChoice.Make(stated, null, 30));
        Assert.Equal(new(QUnit.InverseNanometre, UnitGround.ParticleSize), UnitChoice.Make(silent, null, 250));
        Assert.Equal(new(QUnit.InverseAngstrom, UnitGround.Curve), UnitChoice.Make(silent, null, 95));
        Assert.Equal(new(QUnit.InverseNanometre, UnitGround.Curve), UnitChoice.Make(inNanometres, null, null));

        var notices = new NoticeLog();
        inNanometres.Settle(null, 28, notices);
        Assert.Matches(
            @"taken in 1/nm, to match the particle's size\. That gives Rg = (29|30)\.\d Å",
            notices.Entries.Single().Text);
    }

    [Fact]
    public void Missing_errors_are_estimated_close_to_the_true_noise()
    {
        CurveColumns noisy = Curves.Sample(q => Globule(q, 10), lastQ: 0.2, noise: 0.03);

        double[] ratios =
            [.. (noisy with { Error = null }).Raw().Points.Zip(noisy.Error!, (point, truth) => point.Error / truth)];

        Assert.Equal(1, ratios.Average(), 0.15);
    }

    [Fact]
    public void Repeated_measurements_are_averaged_by_weight()
    {
        var twice = new CurveColumns([.. Protein.Q, 0.5, 0.5], [.. Protein.Intensity, 1, 6], [.. Protein.Error!, 1, 2]);

        SaxsPoint last = twice.Raw().Points[^1];

        Assert.Equal(2, last.Intensity, 1e-12);
        Assert.Equal(Math.Sqrt(0.8), last.Error, 1e-12);
        Assert.Contains(
            "300, 2", Assert.Throws<InputException>(() => new CurveColumns(Protein.Q, [1, 2]).Raw()).Message);
    }

    [Fact]
    public void The_distances_of_a_ball_are_recovered()
    {
        const double Radius = 40;

        var fit = PairDistribution.Fit(Curves.Sample(q => Curves.Ball(q, Radius)).Settled().Curve, 31);

        Assert.InRange(fit.DiameterAngstrom, 76, 95);
        Assert.Equal(Radius * Math.Sqrt(0.6), fit.RgAngstrom, 0.2);
        foreach (double x in new[] { 0.3, 0.6, 1, 1.4, 1.8 })
        {
            Assert.Equal(3 * x * x * (1 - 0.75 * x + x * x * x / 16), Radius * fit.At(x * Radius), 0.01);
            Assert.Equal(Curves.Ball(x / 10, Radius), fit.IntensityAt(x / 10), 4 * fit.ErrorAt(x / 10));
        }
    }

    /// <summary>A Gaussian blob follows Guinier's law at every q.</summary>
    private static double Globule(double q, double rg) => Math.Exp(-q * q * rg * rg / 3);
}
