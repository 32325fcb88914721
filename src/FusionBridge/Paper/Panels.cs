using System.Globalization;
using System.Xml.Linq;
using FusionBridge.Reports;

namespace FusionBridge.Paper;

/// <summary>Values on a grid, x fastest and y upwards.</summary>
internal sealed record Picture(float[] Values, int Width)
{
    public static Picture Of(int width, int height, Func<int, int, double> value) =>
        new([.. Enumerable.Range(0, width * height).Select(i => (float)value(i % width, i / width))], width);

    public int Height => Values.Length / Width;

    public float Peak => Values.Max(Math.Abs);
}

/// <summary>Pictures side by side. A row has one colour scale, white at zero and saturated at ± its range.</summary>
internal sealed class Panels(string title)
{
    private const int Cell = 220, Gap = 10, Line = 22;
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Headings = ["truth", "EM alone", "fused"];
    private readonly List<XElement> _parts = [];
    private int _top = 2 * Line + Gap;

    /// <param name="pictures">One under each heading. The first, which is the truth, sets the range.</param>
    public Panels Row(string label, params Picture[] pictures)
    {
        float range = pictures[0].Peak;
        int height = Cell * pictures[0].Height / pictures[0].Width;
        foreach ((int column, Picture picture) in pictures.Index())
        {
            float[] topDown = [.. picture.Values.Chunk(picture.Width).Reverse().SelectMany(row => row)];
            byte[] png = Png.Encode(topDown, picture.Width, picture.Height, -range, range, ColourScale.Diverging);
            (string, object)[] box = [("x", Left(column)), ("y", _top), ("width", Cell), ("height", height)];
            _parts.Add(Element("image", [.. box, ("href", Png.DataUri(png))]));
            _parts.Add(Element("rect", [.. box, ("fill", "none"), ("stroke", Ink.Faint)]));
        }

        _top += height + Line + Gap;
        string scale = string.Create(CultureInfo.InvariantCulture, $"blue −{range:g3} to red +{range:g3}");
        _parts.Add(Text($"{label}; {scale}", Gap, _top - Gap - 6));
        return this;
    }

    public string ToSvg()
    {
        XElement root = Element(
            "svg",
            ("width", Left(Headings.Length)),
            ("height", _top),
            ("font-family", "Helvetica, Arial, sans-serif"),
            ("font-size", 13),
            ("fill", Ink.Measured),
            ("style", "background:white"));
        root.Add(Text(title, Gap, Line), Headings.Select((text, i) => Text(text, Left(i), 2 * Line + 4)), _parts);
        return root.ToString();
    }

    private static int Left(int column) => Gap + column * (Cell + Gap);

    private static XElement Text(string text, int x, int y) =>
        new(Svg + "text", new XAttribute("x", x), new XAttribute("y", y), text);

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}
