using FusionBridge.Diagnostics;

namespace FusionBridge.Reports;

/// <summary>Each map's score on images that it never saw.</summary>
internal static class ValidationPanel
{
    public static Markup Write(Validation validation)
    {
        Chart chart = ResolutionPanel.CorrelationChart("Correlation", validation.Frequency);
        var rows = new List<Markup[]>();
        Add(MapKind.Plain, validation.Plain);
        Add(MapKind.EmOnly, validation.EmOnly);
        Add(MapKind.Fused, validation.Fused);
        Markup figure = Markup.Figure(
            "Agreement with the hidden images",
            chart,
            "Higher is better. Noise in the images keeps even a perfect map below 1.");
        return Markup.Of(
            $"""
            <section id="validation"><h2>A test on your own images</h2><div class="row">{figure}
            <div><p>The {validation.HiddenParticles:N0} most tilted particles, {validation.LeastTiltDegrees:F0}° or
            more from the favoured view, were hidden, and the maps were solved again without them. Each was then
            compared with the hidden images, in the parts of Fourier space that those measure better than the rest.</p>
            {Markup.Table(["Map", "Mean correlation"], rows)}
            <p class="note">The hidden images reach only the edge of the gap, so this says little of what lies deep
            inside it, where a curve acts most. The maps that were written use all particles.</p></div></div></section>
            """);

        void Add(MapKind kind, ValidationScore? score)
        {
            if (score is not null)
            {
                chart.Line(kind.Label, validation.Frequency, score.ByShell, kind.Ink);
                rows.Add([kind.Swatch, Markup.Text(Words.Number(score.Mean, "F3"))]);
            }
        }
    }
}
