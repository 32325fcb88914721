using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>The FSC of the plain halves, which is the only resolution that the report states.</summary>
internal static class ResolutionPanel
{
    private const string SplitLate = "The particles came without half sets and were split after their alignment. "
        + "This is no gold-standard FSC, and it may flatter.";

    public static Markup Write(HalfMapResolution halves, bool independent)
    {
        Chart chart = CorrelationChart("FSC", halves.Frequency)
            .Line("All directions", halves.Frequency, halves.Fsc, Ink.Plain)
            .Line("Best cone", halves.Frequency, halves.BestConeFsc, Ink.Measured, dashed: true)
            .Line("Worst cone", halves.Frequency, halves.WorstConeFsc, Ink.Alert, dashed: true)
            .Level(HalfMapResolution.Threshold, "0.143");
        string reach = halves.ReachesLastShell
            ? "The FSC stays above 0.143 to the last shell, so the pixel size or a resolution limit sets this figure."
            : "That is where the FSC first falls to 0.143. A mask usually gives a finer figure: relion_postprocess "
                + "takes the plain half maps as they are.";
        return Markup.Of(
            $"""
            <section id="resolution"><h2>Resolution</h2><div class="row">
            {Markup.Figure("FSC of the plain half maps", chart, "Unmasked. The cones have a half-angle of 20°.")}
            <div><div class="figures"><div><b>{Angstrom(halves.ResolutionAngstrom)}</b>plain map, unmasked</div></div>
            <p>{reach}</p>{(independent ? null : Markup.Warning(SplitLate))}
            <p>With preferred orientation, this figure holds only for the directions that were measured.</p>
            <p><b>The corrected maps have no resolution of their own.</b> Halves that are solved with the same
            assumptions agree even where both are wrong, so their FSC would flatter them.</p></div></div></section>
            """);
    }

    /// <summary>A chart of correlation against frequency, with the ticks labelled in Å.</summary>
    public static Chart CorrelationChart(string yTitle, double[] frequency) => new("Resolution (Å)", yTitle)
    {
        XRange = (0, frequency[^1]),
        YRange = (-0.1, 1.02),
        XLabel = value => value > 0 ? Number(1 / value, "0.#") : "∞",
    };
}
