using FusionBridge.Diagnostics;
using FusionBridge.Numerics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>report.html: the verdict first, then the evidence for it.</summary>
internal static class ReportPage
{
    public static string Write(
        ReportDocument report, Dictionary<MapKind, MapPictures> pictures, SurfaceMaps surfaces, Workers workers)
    {
        ParticleFacts particles = report.Particles;
        (Finding bias, Finding curve, Finding change, Finding inferred) = report.Verdict!;
        Func<Markup?>[] panels =
        [
            () => SurfacePanel.Write(report, surfaces),
            () => Ranges(report.Ranges),
            () => AdvicePanel.Write(report.Advice, report.Coverage),
            () => MapsPanel.Write(report, pictures),
            () => PosesPanel.Write(report.Poses),
            () => DirectionsPanel.Write(report.Coverage, report.Resolution),
            () => report.Saxs is { } saxs ? CurvePanel.Write(saxs) : null,
            () => ResolutionPanel.Write(report.Resolution, particles.HalvesAreIndependent),
            () => report.Learned is { } learned ? DetailPanel.Write(learned, report.Sharpening) : null,
            () => report.Validation is { } validation ? ValidationPanel.Write(validation) : null,
            () => report.Methods!.ToHtml(),
            () => Run(report),
        ];
        Markup body = Markup.Of(
            $"""
            <p class="lead">{particles.Count:N0} particles, symmetry {particles.Symmetry},
            {particles.BoxSize} voxels of {particles.PixelSizeAngstrom:0.###} Å</p>
            <section id="verdict"><div class="cards">{Card(bias)}{Card(curve)}{Card(change)}{Card(inferred)}</div>
            {Warnings(report.Notices)}</section>
            {workers.Map(panels.Length, i => panels[i]())}
            """);
        return Markup.Page("FusionBridge report", body, SurfacePanel.Scripts);
    }

    public static Markup Card(Finding finding) => Markup.Of(
        $"""
        <div class="card {finding.Grade.ToString().ToLowerInvariant()}">
        <h3>{finding.Headline}</h3><p>{finding.Text}</p></div>
        """);

    public static IEnumerable<Markup> Warnings(IEnumerable<Notice> notices) =>
        notices.Where(notice => notice.Level == NoticeLevel.Warning).Select(notice => Markup.Warning(notice.Text));

    private static Markup Ranges(IEnumerable<ResolutionRange> ranges)
    {
        string[] headings = ["Resolution", "Source", "Measured", "Too faint", "Never seen", "Changed by the curve"];
        return Markup.Of(
            $"""
            <section id="ranges"><h2>Measured or inferred</h2>{Markup.Table(headings, ranges.Select(Row))}
            <p class="note">Shares of Fourier space that the images <span class="swatch measured"></span>measure,
            <span class="swatch faint"></span>cross too faintly to decide, or <span class="swatch unseen"></span>never
            cross. Whatever the corrected maps hold in the last two is inferred. A curve speaks only of the coarsest
            ranges; finer changes follow from the changed outline.</p></section>
            """);

        static Markup[] Row(ResolutionRange range)
        {
            double measured = 1 - range.InferredShare, faint = range.InferredShare - range.UnsampledShare;
            double?[] shares = [measured, faint, range.UnsampledShare, range.CurveChange];
            Markup bar = Markup.Of(
                $"""
                <div class="bar"><i class="measured" style="width:{100 * measured:F1}%"></i>
                <i class="faint" style="width:{100 * faint:F1}%"></i></div>
                """);
            Markup name = Markup.Of($"{range.FromAngstrom:F0} to {range.ToAngstrom:0.#} Å");
            return [name, bar, .. shares.Select(Percent).Select(Markup.Text)];
        }
    }

    private static Markup Run(ReportDocument report) => Markup.Of(
        $"""
        <section id="run"><h2>This run</h2>
        <div class="row"><div><h3>Inputs</h3>{FreeForm.Table(report.Inputs)}</div>
        <div><h3>Settings</h3>{FreeForm.Table(report.Settings)}</div>
        <div><h3>Solver</h3>{FreeForm.Table(report.Solver)}</div></div>
        {(report.Harmonic is { } harmonic ? Markup.Of($"<h3>Harmonic method</h3>{FreeForm.Table(harmonic)}") : null)}
        <ul>{report.Notices.Select(notice => Markup.Of($"<li>{notice.Text}</li>"))}</ul>
        <p class="note">FusionBridge {report.Version}. Every figure on this page is also in report.json.</p></section>
        """);
}
