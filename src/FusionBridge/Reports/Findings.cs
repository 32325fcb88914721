using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>Turns a report's figures into its verdict.</summary>
internal static class Findings
{
    // Pure side views give an SCF* of 0.81 and leave no gap; the limit allows for counting noise below that.
    private const double EvenScf = 0.78, SevereScf = 0.3, EvenCfar = 0.5;

    public static Verdict Of(ReportDocument report) => new(Bias(report), Curve(report), Change(report), Inferred(report));

    public static string Summary(ReportDocument report)
    {
        (Finding bias, Finding curve, Finding change, Finding inferred) = report.Verdict!;
        string summary = $"{bias.Headline} (SCF* {report.Coverage.ScfStar:F2}).\n{curve.Headline}.\n{change.Headline}.\n{inferred.Headline}.";
        return report.Validation is not { } test
            ? summary
            : $"{summary}\nCorrelation with {test.HiddenParticles} hidden images: plain {Number(test.Plain.Mean, "F3")}, "
                + $"EM only {Number(test.EmOnly.Mean, "F3")}{(test.Fused is null ? "" : $", fused {Number(test.Fused.Mean, "F3")}")}.";
    }

    public static Finding Fit(SaxsSection saxs, CurveComparison? fit)
    {
        const double Close = 0.15;
        return !saxs.Compatible ? new(Grade.Bad, saxs.Tests.Count == 0 ? "The curve cannot be tested" : "The curve does not fit", saxs.Message)
            : fit?.Misfit < Close && saxs.Guinier is { Aggregated: false, Repulsive: false } ? new(Grade.Good, "The curve fits", saxs.Message)
            : new(Grade.Caution, "The curve is compatible, with reservations", $"{saxs.Message} {Reservation()}".TrimEnd());

        string Reservation() =>
            saxs.Guinier is { Aggregated: true } ? "Its lowest points turn up, a sign of aggregation."
            : saxs.Guinier is { Repulsive: true } ? "Its lowest points droop, a sign of repulsion."
            : fit?.Misfit >= Close ? $"The map's curve still differs from it by about {Percent(fit.Misfit)}."
            : "";
    }

    private static Finding Bias(ReportDocument report)
    {
        (double scf, double gap) = (report.Coverage.ScfStar, report.Coverage.UnsampledShare);
        string sampling = $"SCF* is {Number(scf, "F2")}, where even views give 1 and below 0.81 means bias."
            + (gap >= 0.005 ? $" At fine detail, {Percent(gap)} of all directions appear in no image." : "");
        string cones = report.Resolution is { } halves
            ? $" The plain map's resolution runs from {Angstrom(halves.BestConeAngstrom)} in its best direction to "
                + $"{Angstrom(halves.WorstConeAngstrom)} in its worst."
            : "";
        (Grade grade, string headline) =
            scf < SevereScf ? (Grade.Bad, "Severe preferred orientation")
            : scf < EvenScf ? (Grade.Caution, "Moderate preferred orientation")
            : report.Resolution?.CfarRatio < EvenCfar ? (Grade.Caution, "Even views, but uneven resolution")
            : (Grade.Good, "Little or no preferred orientation");
        return new Finding(grade, headline, sampling + cones);
    }

    private static Finding Curve(ReportDocument report)
    {
        if (report.Saxs is not { } saxs)
        {
            return new Finding(Grade.Neutral, "No SAXS curve was given", "The correction rests on the images and on what any molecule looks like.");
        }

        Finding finding = Fit(saxs, saxs.Fits.GetValueOrDefault(MapKind.Fused.Key));
        bool forced = !saxs.Compatible && report.CurveChange is not null;
        return forced ? finding with { Text = $"{finding.Text} It was fused by force: do not trust fused.mrc." } : finding;
    }

    private static Finding Change(ReportDocument report) => report.CurveChange switch
    {
        null => new(Grade.Neutral, "There is no fused map", "Use em_only.mrc, which is corrected without a curve."),
        < 0.03 => new(
            Grade.Neutral,
            "The curve changed almost nothing",
            $"fused.mrc differs from em_only.mrc by {Percent(report.CurveChange)}. Either serves; the correction does not come from SAXS."),
        _ => new(
            Grade.Neutral,
            $"The curve changed the map by {Percent(report.CurveChange)}",
            "This is how far fused.mrc lies from em_only.mrc, which is solved without the curve. It is a change, and no "
            + "proof of a gain. Features that only the fused map shows rest on the curve."),
    };

    /// <summary>Speaks of the range that the images resolve, since finer shells are empty in every map.</summary>
    private static Finding Inferred(ReportDocument report)
    {
        double limit = Math.Max(10, report.Resolution?.ResolutionAngstrom ?? 0);
        ResolutionRange range = report.Ranges.LastOrDefault(range => range.FromAngstrom > 1.2 * limit) ?? report.Ranges[0];
        return new Finding(
            range.InferredShare switch { < 0.1 => Grade.Good, < 0.5 => Grade.Caution, _ => Grade.Bad },
            $"{Percent(range.InferredShare)} of the corrected map is inferred between {range.FromAngstrom:F0} and {range.ToAngstrom:0.#} Å",
            "The images do not decide this share. The method fills it in, and it is no "
            + "measurement. The table below has every range.");
    }
}
