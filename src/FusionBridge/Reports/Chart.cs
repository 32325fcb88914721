using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace FusionBridge.Reports;

/// <summary>A chart in the reports' style. Points that an axis cannot show are left out.</summary>
internal sealed class Chart(string xTitle, string yTitle)
{
    private static readonly OxyColor Text = OxyColor.Parse(Ink.Measured), Grid = OxyColor.Parse("#e8ebee");
    private readonly List<Series> _series = [];
    private readonly List<Annotation> _annotations = [];

    public int Width { get; init; } = 480;

    public int Height { get; init; } = 320;

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>An end that is NaN follows the data.</summary>
    public (double Low, double High) XRange { get; init; } = (double.NaN, double.NaN);

    public (double Low, double High) YRange { get; init; } = (double.NaN, double.NaN);

    /// <summary>The text of a tick on the x axis.</summary>
    public Func<double, string>? XLabel { get; init; }

    /// <param name="name">Its entry in the legend, or null for none.</param>
    /// <param name="ink">A colour such as "#0072b2".</param>
    public Chart Line(string? name, IEnumerable<double> x, IEnumerable<double> y, string ink, bool dashed = false)
    {
        var series = new LineSeries
        {
            Title = name,
            Color = OxyColor.Parse(ink),
            StrokeThickness = dashed ? 1.3 : 1.8,
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
        };
        series.Points.AddRange(x.Zip(y, (a, b) => CanShow(a, b) ? new DataPoint(a, b) : DataPoint.Undefined));
        _series.Add(series);
        return this;
    }

    public Chart Dots(string? name, IEnumerable<double> x, IEnumerable<double> y, string ink, double radius = 1.8)
    {
        var series = new ScatterSeries
        {
            Title = name,
            MarkerType = MarkerType.Circle,
            MarkerFill = OxyColor.Parse(ink),
            MarkerSize = radius,
        };
        series.Points.AddRange(
            x.Zip(y).Where(p => CanShow(p.First, p.Second)).Select(p => new ScatterPoint(p.First, p.Second)));
        _series.Add(series);
        return this;
    }

    /// <summary>Shades the area between two curves.</summary>
    public Chart Band(
        string? name, IReadOnlyList<double> x, IEnumerable<double> low, IEnumerable<double> high, string ink)
    {
        OxyColor fill = OxyColor.FromAColor(60, OxyColor.Parse(ink));
        var series = new AreaSeries { Title = name, Fill = fill, Color = fill, Color2 = fill, StrokeThickness = 1 };
        series.Points.AddRange(x.Zip(low, (a, b) => new DataPoint(a, b)));
        series.Points2.AddRange(x.Zip(high, (a, b) => new DataPoint(a, b)));
        _series.Add(series);
        return this;
    }

    /// <summary>A horizontal line of reference.</summary>
    public Chart Level(double y, string? label = null)
    {
        _annotations.Add(new LineAnnotation
        {
            Type = LineAnnotationType.Horizontal,
            Y = y,
            Text = label,
            TextLinePosition = 0.02,
            TextHorizontalAlignment = HorizontalAlignment.Left,
            TextVerticalAlignment = VerticalAlignment.Bottom,
            Color = OxyColor.Parse(Ink.Faint),
        });
        return this;
    }

    /// <summary>An svg element that can stand in a page or in a file of its own. Call it once.</summary>
    public string ToSvg()
    {
        var model = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Helvetica, Arial, sans-serif",
            TextColor = Text,
            PlotAreaBorderColor = OxyColor.Parse(Ink.Faint),
            PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1),
            Padding = new OxyThickness(2, 4, 12, 2),
        };
        model.Axes.Add(Axis(AxisPosition.Bottom, xTitle, LogX, XRange, XLabel));
        model.Axes.Add(Axis(AxisPosition.Left, yTitle, LogY, YRange, null));
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendPadding = 0,
            LegendItemSpacing = 16,
        });
        _series.ForEach(model.Series.Add);
        _annotations.ForEach(model.Annotations.Add);
        return Embeddable(SvgExporter.ExportToString(model, Width, Height, isDocument: false, new TextRuler()));
    }

    private static Axis Axis(
        AxisPosition side, string title, bool log, (double Low, double High) range, Func<double, string>? label)
    {
        Axis axis = log ? new LogarithmicAxis() : new LinearAxis();
        (axis.Position, axis.Title, axis.Minimum, axis.Maximum) = (side, title, range.Low, range.High);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Grid);
        (axis.TicklineColor, axis.MajorTickSize, axis.MinorTickSize) = (OxyColor.Parse(Ink.Faint), 4, 0);
        (axis.AxisTitleDistance, axis.MaximumPadding) = (8, 0.04);
        axis.IntervalLength = side == AxisPosition.Left ? 36 : 60;
        axis.LabelFormatter = label ?? (value => value.ToString("G4", CultureInfo.InvariantCulture));
        return axis;
    }

    private bool CanShow(double x, double y) => double.IsFinite(x + y) && (x > 0 || !LogX) && (y > 0 || !LogY);

    /// <summary>
    /// Lets the picture scale, and gives its clip paths names that other charts in the page do not use.
    /// </summary>
    private string Embeddable(string svg)
    {
        int start = svg.IndexOf("<svg", StringComparison.Ordinal) + "<svg".Length;
        uint hash = svg.Aggregate(0u, (sum, next) => unchecked(31 * sum + next));
        return $"<svg viewBox=\"0 0 {Width} {Height}\"" + svg[start..]
            .Replace("id=\"clipPath", $"id=\"clip{hash:x}-", StringComparison.Ordinal)
            .Replace("url(#clipPath", $"url(#clip{hash:x}-", StringComparison.Ordinal);
    }

    /// <summary>The reader's font is not known, so text is given the room that a wide one needs.</summary>
    private sealed class TextRuler() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.6 * fontSize * (text?.Length ?? 0), 1.2 * fontSize);
    }
}
