using System.Buffers.Text;
using System.Numerics.Tensors;
using FusionBridge.Diagnostics;
using FusionBridge.Numerics;

namespace FusionBridge.Reports;

/// <summary>The maps as surfaces that the reader can turn. surfaces.js draws them with NGL.</summary>
internal static class SurfacePanel
{
    /// <summary>Empty if the build could not fetch NGL.</summary>
    public static IReadOnlyList<string> Scripts { get; } = Resources.Text("ngl.js") is { } ngl
        ? [$"/* NGL Viewer\n{Resources.Text("ngl.licence")}*/\n{ngl}", Resources.Text("surfaces.js")!]
        : [];

    public static Markup Write(ReportDocument report, SurfaceMaps surfaces) => Markup.Of(
        $"""
        <section id="surfaces"><h2>The maps in 3D</h2>
        <p class="still">{(Scripts.Count > 0 ? "This view needs WebGL and scripts" : "This build has no 3D viewer")}.
        Still pictures follow, and view.cxc opens the maps in ChimeraX.</p>
        {(Scripts.Count > 0 ? Viewer(report, surfaces) : null)}</section>
        """);

    private static Markup Viewer(ReportDocument report, SurfaceMaps surfaces)
    {
        Contours contours = report.Contours;
        (MapKind best, DensityMap cube) = surfaces.Maps[^1];
        double[] axis = report.Advice.FavouredView;
        return Markup.Of(
            $"""
            <div class="viewer" hidden data-size="{cube.Size}" data-pixel="{cube.PixelSizeAngstrom}"
              data-volume="{contours.VolumeCubicAngstrom}" data-axis="{axis[0]} {axis[1]} {axis[2]}">
            <div class="panes">{surfaces.Maps.Select(map => Pane(map.Kind, map.Cube))}</div>
            <div class="controls"><button id="from-side">From the side</button>
            <button id="from-top">Along the favoured view</button>
            <label>Contour <input id="contour" type="range" min="-3" max="2" step="0.05" value="0">
            <output></output></label>{ErrorControl(contours)}</div>
            <p class="note">Drag to turn, and scroll to zoom. From the side, the favoured view points up, and the
            missing cone smears the plain map that way. All surfaces enclose the same volume, and are filtered to
            {Words.Angstrom(Math.Max(report.PictureResolutionAngstrom, 2 * cube.PixelSizeAngstrom))}.
            {(contours.Error is null ? null : ErrorKey(best))} Drawn by NGL.</p></div>
            """);

        Markup Pane(MapKind kind, DensityMap map) => Markup.Of(
            $"""
            <figure><h3>{kind.Swatch}</h3><div class="pane" data-ink="{kind.Ink}"
              data-voxels="{Bytes(map.Volume, 0, TensorPrimitives.Max<float>(map.Volume.Data))}"
              data-error="{(kind == best ? Error() : null)}"></div></figure>
            """);

        Markup? Error() => (surfaces.Error, contours.Error) is ({ } error, var (low, high))
            ? Bytes(error, (float)low, (float)high)
            : null;
    }

    private static Markup? ErrorControl(Contours contours) => contours.Error is var (low, high)
        ? Markup.Of(
            $"""
            <label><input id="by-error" type="checkbox"> Colour by confidence <span class="scale">
            {Words.Percent(low / contours.Sharpened)}<i style="background:{ColourScale.Diverging.CssGradient}"></i>
            {Words.Percent(high / contours.Sharpened)}</span></label>
            """)
        : null;

    private static string ErrorKey(MapKind best) =>
        $"Confidence colours the map \"{best.Label}\" by the expected error of sharpened.mrc, as a share of that "
        + "map's contour level: blue is surer than red.";

    /// <summary>A byte for each voxel, in base64url.</summary>
    private static Markup Bytes(Volume volume, float low, float high)
    {
        float gain = high > low ? byte.MaxValue / (high - low) : 0;
        return new(Base64Url.EncodeToString(
            Array.ConvertAll(volume.Data, value => byte.CreateSaturating((value - low) * gain + 0.5f))));
    }
}
