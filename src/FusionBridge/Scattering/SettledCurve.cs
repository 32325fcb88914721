using static System.FormattableString;

namespace FusionBridge.Scattering;

/// <summary>A measured curve in 1/Å, with what was assumed to get it there.</summary>
/// <param name="Guinier">Null if the curve has no Guinier range.</param>
internal sealed record SettledCurve(RawCurve Raw, UnitChoice Choice, SaxsCurve Curve, Guinier? Guinier)
{
    public QUnit Unit => Choice.Unit;

    /// <summary>The curve without the first points that the beam stop, aggregates or repulsion have bent.</summary>
    public SaxsCurve Trusted => new([.. Curve.Points.SkipWhile(point => point.Q < Guinier?.FirstQ)]);

    /// <summary>p(r); null without a Guinier range.</summary>
    public PairDistribution? Distances =>
        field ??= Guinier is null ? null : PairDistribution.Fit(Trusted, Guinier.RgAngstrom);

    /// <summary>The curve without its noise. A map's Rg stands in where the curve has none.</summary>
    public PairDistribution Smoothed(double mapRgAngstrom) => Distances ?? PairDistribution.Fit(Trusted, mapRgAngstrom);

    public static SettledCurve Of(RawCurve raw, UnitChoice choice, NoticeLog notices)
    {
        SaxsCurve curve = raw.In(choice.Unit);
        Guinier? guinier = Guinier.Fit(curve);
        string size = guinier is null
            ? "The curve has no Guinier range, so it gives no Rg."
            : Invariant($"That gives Rg = {guinier.RgAngstrom:F1} Å.");
        string taken = $"{raw.Name}: q is taken in {choice.Symbol}, {choice.Reason}. {size}";
        if (choice.Ground == UnitGround.Guess)
        {
            notices.Warn($"{taken} Set {Mention.CurveUnit} to be sure.");
        }
        else
        {
            notices.Inform(taken);
        }

        if (guinier is { Aggregated: true } or { Repulsive: true })
        {
            string sign = guinier.Aggregated ? "turns up, a sign of aggregation" : "droops, a sign of repulsion";
            notices.Warn(
                Invariant($"{raw.Name}: At the lowest q the curve {sign}. It is used from {guinier.FirstQ:F4} 1/Å."));
        }

        return new SettledCurve(raw, choice, curve, guinier);
    }
}
