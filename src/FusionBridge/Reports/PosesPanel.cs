using FusionBridge.Alignment;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>The junk, how far the poses moved, and what the images and the curve each say of the depth.</summary>
internal static class PosesPanel
{
    public static Markup Write(PoseSummary poses) => Markup.Of(
        $"""
        <section id="poses"><h2>Junk, poses and depth</h2><p>{poses.InWords()}.</p>
        {(poses.Changes is { } changes ? Changes(changes, poses.Depth) : null)}</section>
        """);

    private static Markup Changes(PoseChanges changes, DepthSummary? depth)
    {
        Markup before = Markup.Figure("Views as given", DirectionsPanel.Counts(changes.ViewsBefore), "Of all images.");
        Markup after = Markup.Figure("Views as repaired", DirectionsPanel.Counts(changes.ViewsAfter), "Without junk.");
        (string Name, string Value)[] rows =
        [
            ("Junk, left out", $"{changes.Junk} ({Percent(changes.JunkShare)})"),
            ("Error of a given tilt", changes.GivenErrorDegrees > 0 ? Angle(changes.GivenErrorDegrees) : "none seen"),
            ("Given poses that were far off", Percent(changes.MisalignedShare)),
            ("Error of a tilt from its image alone", Angle(changes.ImageErrorDegrees)),
            ("Turn: median, 90th percentile", $"{Angle(changes.MedianTurnDegrees)}, {Angle(changes.HighTurnDegrees)}"),
            ("Shift: median", Angstrom(changes.MedianShiftAngstrom)),
            ("Spread of the contrast", Percent(changes.ContrastSpread)),
            ("Depth by the images", Reading(depth?.Images)),
            ("Depth by the curve", Reading(depth?.Curve)),
            ("Depth by both", Reading(depth?.Curve is null ? null : depth.Together)),
            ("Depth applied", Number(depth?.Factor, "F2")),
        ];
        return Markup.Of(
            $"""
            <div class="row narrow">{before}{after}<table class="facts">
            {rows.Select(row => Markup.Of($"<tr><th>{row.Name}</th><td>{row.Value}</td></tr>"))}</table></div>
            <p class="note">Each image was aligned to the other half set's corrected map, to
            {Angstrom(changes.ResolutionAngstrom)}. The depth is a factor on what the given poses imply, with one
            standard error; {(depth is null ? "these views are wide enough to fix it" : "em_only.mrc has the images'")}.
            plain.mrc and its halves are of the given poses.</p>
            """);
    }

    private static string Angle(double degrees) => Number(degrees, "F1", "°");

    private static string Reading(DepthReading? reading) =>
        reading is null ? None : $"{Number(reading.Factor, "F2")} ± {Number(reading.Error, "F2")}";
}
