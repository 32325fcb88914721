using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>Turns a report's figures into its verdict.</summary>
internal static class VerdictWriter
{
    // Pure side views give an SCF* of 0.81 and leave no gap; the limit allows for counting noise below that.
    public const double EvenScf = 0.78, SevereScf = 0.3, EvenCfar = 0.5;

    // With fewer slices through a direction, SCF* counts chance and can exceed 1.
    public const double LeastMeanSlices = 2;

    private const double CloseMisfit = 0.15, SlightChange = 0.03;

    public static Verdict Of(ReportDocument report) =>
        new(Bias(report.Coverage, report.Resolution), Curve(report), Change(report.CurveChange), Inferred(report));

    public static string Summary(ReportDocument report)
    {
        (Finding bias, Finding curve, Finding change, Finding inferred) = report.Verdict!;
        string views = $"{bias.Headline} (SCF* {report.Coverage.ScfStar:F2})";
        List<string> lines = [views, report.Poses.InWords(), curve.Headline, change.Headline, inferred.Headline];
        if (report.Learned is { SkippedBecause: null } learned)
        {
            lines.Add(learned.InWords());
        }

        if (report.Validation is { } test)
        {
            string fused = test.Fused is null ? "" : $", fused {Number(test.Fused.Mean, "F3")}";
            lines.Add($"Correlation with {test.HiddenParticles} hidden images: plain {Number(test.Plain.Mean, "F3")}, "
                + $"EM only {Number(test.EmOnly.Mean, "F3")}{fused}");
        }

        lines.AddRange(report.Advice.Findings().Select(next => next.Headline));
        return string.Join('\n', lines.Select(line => $"{line}."));
    }

    public static Finding Fit(SaxsSection saxs, CurveComparison? fit)
    {
        if (!saxs.Compatible)
        {
            string headline = saxs.Tests.Count == 0 ? "The curve cannot be tested" : "The curve does not fit";
            return new(Grade.Bad, headline, saxs.Message);
        }

        if (fit?.Misfit < CloseMisfit && saxs is { Tests.Count: 3, Guinier: { Aggregated: false, Repulsive: false } })
        {
            return new(Grade.Good, "The curve fits", saxs.Message);
        }

        string reservation =
            saxs.Guinier is { Aggregated: true } ? " Its lowest points turn up, a sign of aggregation."
            : saxs.Guinier is { Repulsive: true } ? " Its lowest points droop, a sign of repulsion."
            : fit?.Misfit >= CloseMisfit ? $" But the map's curve still differs from it by about {Percent(fit.Misfit)}."
            : "";
        return new(Grade.Caution, "The curve is compatible, with reservations", saxs.Message + reservation);
    }

    private static Finding Bias(Coverage coverage, HalfMapResolution halves)
    {
        if (coverage.MeanSlices < LeastMeanSlices)
        {
            return new(
                Grade.Bad,
                "Too few particles to judge the views",
                $"At fine detail, {Percent(coverage.UnsampledShare)} of all directions appear in no image. SCF* needs "
                + "some hundreds of particles to mean anything.");
        }

        (double scf, double gap) = (coverage.ScfStar, coverage.UnsampledShare);
        string text = $"SCF* is {scf:F2}, where even views give 1 and below 0.81 means bias. "
            + (scf >= EvenScf ? $"The cFAR-style ratio is {halves.CfarRatio:F2}, where below 0.5 means bias. " : "")
            + (gap >= 0.005 ? $"At fine detail, {Percent(gap)} of all directions appear in no image. " : "")
            + $"The plain map's resolution runs from {Angstrom(halves.BestConeAngstrom)} in its best direction to "
            + $"{Angstrom(halves.WorstConeAngstrom)} in its worst.";
        return scf < SevereScf ? new(Grade.Bad, "Severe preferred orientation", text)
            : scf < EvenScf ? new(Grade.Caution, "Moderate preferred orientation", text)
            : halves.CfarRatio < EvenCfar ? new(Grade.Caution, "Full coverage, but of uneven quality", text)
            : new(Grade.Good, "Little or no preferred orientation", text);
    }

    private static Finding Curve(ReportDocument report)
    {
        if (report.Saxs is not { } saxs)
        {
            return new(Grade.Neutral, "No SAXS curve was given", "The correction was made from the images alone.");
        }

        Finding finding = Fit(saxs, saxs.Fits.GetValueOrDefault(MapKind.Fused.Key));
        bool forced = !saxs.Compatible && report.CurveChange is not null;
        return forced
            ? finding with { Text = $"{finding.Text} It was fused by force: do not trust fused.mrc." }
            : finding;
    }

    private static Finding Change(double? change) => change switch
    {
        null => new(Grade.Neutral, "There is no fused map", "Use em_only.mrc, which is corrected without a curve."),
        < SlightChange => new(
            Grade.Neutral,
            "The curve changed almost nothing",
            $"fused.mrc differs from em_only.mrc by {Percent(change)}, so it owes little to SAXS."),
        _ => new(
            Grade.Neutral,
            $"The curve changed the map by {Percent(change)}",
            "This is how far fused.mrc lies from em_only.mrc, which is solved without the curve. A change is no proof "
            + "of a gain. Features that only the fused map shows rest on the curve."),
    };

    /// <summary>Speaks of the range that ends at 10 Å, or of a coarser one if the images resolve less.</summary>
    private static Finding Inferred(ReportDocument report)
    {
        double limit = 1.2 * Math.Max(10, report.Resolution.ResolutionAngstrom);
        (double from, double to, _, double share, _) =
            report.Ranges.LastOrDefault(range => range.FromAngstrom > limit) ?? report.Ranges[0];
        (string state, string fate) = report.Harmonic is null
            ? ("inferred", "The method fills it in, and it is no measurement.")
            : ("not measured", "Harmonics fill in only the coarsest shells; in finer ones the gap stays empty.");
        return new Finding(
            share switch { < 0.1 => Grade.Good, < 0.5 => Grade.Caution, _ => Grade.Bad },
            $"From {from:F0} to {to:0.#} Å, {Percent(share)} of the map is {state}",
            $"The images do not decide this share of the corrected maps. {fate} The table below has every range.");
    }
}
