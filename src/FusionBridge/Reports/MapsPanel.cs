using System.Numerics.Tensors;
using FusionBridge.Diagnostics;

namespace FusionBridge.Reports;

/// <summary>The maps side by side.</summary>
internal static class MapsPanel
{
    private static readonly string[] Axes = ["z", "y", "x"];

    public static Markup Write(ReportDocument report, Dictionary<MapKind, MapPictures> maps)
    {
        MapPictures? change = maps.GetValueOrDefault(MapKind.Fused)?.Minus(maps[MapKind.EmOnly]);
        return Markup.Of(
            $"""
            <section id="maps"><h2>The maps</h2>
            <p><b>Plain</b> is the ordinary reconstruction. <b>EM only</b> is corrected without a curve.
            {(change is null ? null : Markup.Of($"<b>Fused</b> is corrected with it."))}
            Preferred orientation smears the plain map along the favoured view.</p>
            <div class="row">{Grid("Central slices", maps, change, pictures => pictures.Slices)}
            {Grid("Projections", maps, change, pictures => pictures.Projections)}</div>
            <p class="note">Each picture is {report.Particles.BoxSize * report.Particles.PixelSizeAngstrom:F0} Å wide and
            filtered to {Words.Angstrom(report.PictureResolutionAngstrom)}. Seen along y or x, z points up. Each map has its
            own grey scale. {(change is null ? null : "The curve added what is red and took away what is blue; full colour is half of the fused map's peak.")}</p>
            </section>
            """);
    }

    private static Markup Grid(
        string title, Dictionary<MapKind, MapPictures> maps, MapPictures? change, Func<MapPictures, float[][]> choose)
    {
        IEnumerable<Markup> rows = Axes.Select((axis, i) => Markup.Of(
            $"""
            <tr><th>{axis}</th>{maps.Select(map => Picture(map.Value, i, map.Key.Label, -0.25f * Peak(map.Value), Peak(map.Value), ColourScale.Grey))}
            {(change is null ? null : Picture(change, i, "Change", -Peak(maps[MapKind.Fused]) / 2, Peak(maps[MapKind.Fused]) / 2, ColourScale.Diverging))}</tr>
            """));
        return Markup.Of(
            $"""
            <figure><h3>{title}</h3><table class="pictures">
            <tr><th></th>{maps.Keys.Select(kind => Markup.Of($"<th>{kind.Swatch}</th>"))}{(change is null ? null : Markup.Of($"<th>Change</th>"))}</tr>
            {rows}</table></figure>
            """);

        float Peak(MapPictures pictures) => choose(pictures).Max(values => TensorPrimitives.Max<float>(values));

        Markup Picture(MapPictures pictures, int axis, string name, float low, float high, ColourScale scale)
        {
            float[] topDown = [.. choose(pictures)[axis].Chunk(pictures.Size).Reverse().SelectMany(row => row)];
            string uri = Png.DataUri(Png.Encode(topDown, pictures.Size, pictures.Size, low, high, scale));
            return Markup.Of($"""<td><img alt="{name} along {Axes[axis]}" src="{uri}"></td>""");
        }
    }
}
