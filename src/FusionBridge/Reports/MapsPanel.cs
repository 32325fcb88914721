using System.Numerics.Tensors;
using FusionBridge.Diagnostics;

namespace FusionBridge.Reports;

/// <summary>The maps side by side.</summary>
internal static class MapsPanel
{
    private const string ChangeKey =
        "The curve added what is red and took away what is blue; full colour is half of the fused map's peak.";

    private static readonly string[] Axes = ["z", "y", "x"];

    public static Markup Write(ReportDocument report, Dictionary<MapKind, MapPictures> maps)
    {
        bool fused = maps.ContainsKey(MapKind.Fused);
        double width = report.Particles.BoxSize * report.Particles.PixelSizeAngstrom;
        return Markup.Of(
            $"""
            <section id="maps"><h2>The maps</h2>
            <p><b>Plain</b> is the ordinary reconstruction. <b>EM only</b> is corrected without a curve.
            {(fused ? Markup.Of($"<b>Fused</b> is corrected with it.") : null)}
            Preferred orientation smears the plain map along the favoured view.</p>
            <div class="row">{Grid("Central slices", Columns(maps, pictures => pictures.Slices))}
            {Grid("Projections", Columns(maps, pictures => pictures.Projections))}</div>
            <p class="note">Each picture is {width:F0} Å wide and filtered to
            {Words.Angstrom(report.PictureResolutionAngstrom)}. Seen along y or x, z points up. Each map has its own
            grey scale. {(fused ? ChangeKey : null)}</p></section>
            """);
    }

    private static IEnumerable<Column> Columns(
        Dictionary<MapKind, MapPictures> maps, Func<MapPictures, float[][]> choose)
    {
        foreach ((MapKind kind, MapPictures pictures) in maps)
        {
            float[][] views = choose(pictures);
            float peak = views.Max(values => TensorPrimitives.Max<float>(values));
            yield return new(kind.Swatch, views, pictures.Size, -peak / 4, peak, ColourScale.Grey);
            if (kind == MapKind.Fused)
            {
                float[][] change = [.. views.Zip(choose(maps[MapKind.EmOnly]), Difference)];
                yield return new(new("Change"), change, pictures.Size, -peak / 2, peak / 2, ColourScale.Diverging);
            }
        }

        static float[] Difference(float[] after, float[] before) => [.. after.Zip(before, (a, b) => a - b)];
    }

    private static Markup Grid(string title, IEnumerable<Column> pictures)
    {
        Column[] columns = [.. pictures];
        IEnumerable<Markup> rows =
            Axes.Select((axis, i) => Markup.Of($"<tr><th>{axis}</th>{columns.Select(column => column.Cell(i))}</tr>"));
        return Markup.Of(
            $"""
            <figure><h3>{title}</h3><table class="pictures">
            <tr><th></th>{columns.Select(column => Markup.Of($"<th>{column.Heading}</th>"))}</tr>
            {rows}</table></figure>
            """);
    }

    private sealed record Column(Markup Heading, float[][] Views, int Size, float Low, float High, ColourScale Scale)
    {
        public Markup Cell(int axis)
        {
            float[] topDown = [.. Views[axis].Chunk(Size).Reverse().SelectMany(row => row)];
            string uri = Png.DataUri(Png.Encode(topDown, Size, Size, Low, High, Scale));
            return Markup.Of($"""<td><img alt="Seen along {Axes[axis]}" src="{uri}"></td>""");
        }
    }
}
