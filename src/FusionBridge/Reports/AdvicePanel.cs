using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>What to do next, and what each stage tilt would give.</summary>
internal static class AdvicePanel
{
    public static Markup Write(Advice advice, Coverage now)
    {
        TiltForecast[] tilts = [new(0, now.ScfStar, now.UnsampledShare), .. advice.Tilts];
        return Markup.Of(
            $"""
            <section id="advice"><h2>What to do next</h2>
            <div class="cards">{advice.Findings().Select(ReportPage.Card)}</div>
            {Markup.Table(["Stage tilt", "SCF*", "Unsampled share", "Path through the ice"], tilts.Select(Row))}
            <p class="note">Each row is for as many particles as now, all at that tilt. It assumes that these images
            were taken without tilt, and that the particles lie on the grid as they do now. The advice is the least tilt
            whose SCF*, divided by the path through the ice, comes within a tenth of the best.</p></section>
            """);

        Markup[] Row(TiltForecast tilt) =>
        [
            tilt.TiltDegrees == 0 ? Markup.Text("As collected")
            : tilt.TiltDegrees == advice.RecommendedTiltDegrees ? Markup.Of($"<b>{tilt.TiltDegrees}°, advised</b>")
            : Markup.Of($"{tilt.TiltDegrees}°"),
            Markup.Text(Number(tilt.ScfStar, "F2")),
            Markup.Text(Percent(tilt.UnsampledShare)),
            Markup.Text(Number(1 / double.CosPi(tilt.TiltDegrees / 180), "F2", "×")),
        ];
    }
}
