using FusionBridge.Diagnostics;

namespace FusionBridge.Reports;

/// <summary>Each map's score on images that it never saw.</summary>
internal static class ValidationPanel
{
    public static Markup Write(Validation validation)
    {
        (MapKind Kind, ValidationScore? Score)[] maps =
            [(MapKind.Plain, validation.Plain), (MapKind.EmOnly, validation.EmOnly), (MapKind.Fused, validation.Fused)];
        maps = Array.FindAll(maps, map => map.Score is not null);
        Chart chart = maps.Aggregate(
            ResolutionPanel.CorrelationChart("Correlation", validation.Frequency),
            (drawn, map) => drawn.Line(map.Kind.Label, validation.Frequency, map.Score!.ByShell, map.Kind.Ink));
        Markup table = Markup.Table(
            ["Map", "Mean correlation"], maps.Select(map => new[] { map.Kind.Swatch, Markup.Of($"{Words.Number(map.Score!.Mean, "F3")}") }));
        return Markup.Of(
            $"""
            <section id="validation"><h2>A test on your own images</h2>
            <div class="row">{Markup.Figure("Agreement with the hidden images", chart, "Higher is better. Noise in the images keeps even a perfect map below 1.")}
            <div><p>The {validation.HiddenParticles:N0} most tilted particles, {validation.LeastTiltDegrees:F0}° or more from the
            favoured view, were hidden, and the maps were solved again without them. Each was then compared with the hidden
            images, in the parts of Fourier space that those measure better than the rest do.</p>{table}
            <p class="note">The hidden images reach only the edge of the gap, so this says little of what lies deep inside it,
            where a curve acts most. Differences below about 0.01 mean little. The maps that were written use all particles.</p></div></div>
            </section>
            """);
    }
}
