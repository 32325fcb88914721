using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>What the learned prior added and on what evidence, and how the map for model building was made.</summary>
internal static class DetailPanel
{
    public static Markup Write(LearnedSummary learned, SharpeningSummary? sharpening) => Markup.Of(
        $"""
        <section id="detail"><h2>Fine detail</h2><p>{learned.InWords()}.</p>
        {(learned.Bands.Count > 0 ? Test(learned) : null)}{(sharpening is null ? null : Sharpened(sharpening))}
        </section>
        """);

    private static Markup Test(LearnedSummary learned)
    {
        string[] headings = ["Resolution", "Solver alone", "With the network", "Weight", "Share of the map's power"];
        return Markup.Of(
            $"""
            {Markup.Table(headings, learned.Bands.Select(Row))}
            <p class="note">The measured data nearest to the gap were hidden, and the map was solved again without them.
            The table gives its correlation with the hidden data, before and after a network that was trained on other
            molecules. The network's change enters the real map with the weight that predicted them best, and not at
            all where its gain could be chance. It gives {Percent(learned.PowerShare)} of the whole map's power. What it
            adds is inferred, and deep in the gap it is less sure than this test shows.</p>
            """);

        static IEnumerable<Markup> Row(LearnedBand band) => new[]
        {
            $"{Number(band.FromAngstrom, "F1")} to {Angstrom(band.ToAngstrom)}",
            Number(band.SolverCorrelation, "F2"),
            Number(band.NetworkCorrelation, "F2"),
            Percent(band.Weight),
            Percent(band.PowerShare),
        }.Select(Markup.Text);
    }

    private static Markup Sharpened(SharpeningSummary sharpening) => Markup.Of(
        $"""
        <p>sharpened.mrc is the best map, sharpened by a B-factor of {sharpening.BFactor:F0} Å² and cut at
        {Angstrom(sharpening.CutoffAngstrom)}, where the signal ends in the measured directions. That is not the map's
        resolution. confidence.mrc gives its expected error at each voxel, in the same units: in all,
        {Percent(sharpening.RelativeError)} of its RMS.</p>
        """);
}
