using System.Xml;
using FusionBridge.Scattering;

namespace FusionBridge.Formats;

/// <summary>
/// canSAS XML 1.0 and 1.1: each SASdata of each SASentry is a curve, and each Idata in it a point. A document type is
/// refused, so no entity is resolved and nothing is fetched.
/// </summary>
internal sealed class CanSasXml
{
    /// <summary>A point takes some 200 characters, and lies five levels deep.</summary>
    private const int MaxCharacters = 128 << 20, MaxDepth = 64;

    private const string Remedy = "Write the file again, or export the curve as text.";
    private static readonly string[] Columns = ["Q", "I", "Idev"];

    private readonly XmlReader _xml;
    private readonly string _file;
    private readonly List<CurveTable> _curves = [];
    private readonly List<double[]> _points = [];
    private string _title = "", _name = "";
    private string? _unit;

    private CanSasXml(XmlReader xml, string file) => (_xml, _file) = (xml, file);

    public static bool Recognises(string start) =>
        start.AsSpan().TrimStart().StartsWith('<') && start.Contains("SASroot", StringComparison.Ordinal);

    public static List<CurveTable> Read(TextInput input)
    {
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };
        string text = input.ReadToEnd(MaxCharacters).TrimStart();
        try
        {
            using var xml = XmlReader.Create(new StringReader(text), settings);
            return new CanSasXml(xml, input.Name).ReadCurves();
        }
        catch (XmlException e)
        {
            string problem = text.Contains("<!DOCTYPE", StringComparison.Ordinal)
                ? "This canSAS file declares a document type, which is not read."
                : $"This canSAS file is no valid XML: {e.Message}";
            throw new InputException(input.Name, e.LineNumber > 0 ? $"line {e.LineNumber}" : null, problem, Remedy, e);
        }
    }

    private List<CurveTable> ReadCurves()
    {
        string[] path = new string[MaxDepth];
        while (_xml.Read())
        {
            if (_xml.Depth >= MaxDepth)
            {
                throw new LimitExceededException(_file, $"It nests over {MaxDepth} levels deep.", Remedy);
            }

            path[_xml.Depth] = _xml.LocalName;
            Take(_xml.NodeType, path.AsSpan(0, _xml.Depth + 1));
        }

        return _curves.Count > 0 ? _curves : throw new InputException(
            _file, null, "This canSAS file has no SASdata with points in it.", "Give a file with a reduced curve.");
    }

    private void Take(XmlNodeType node, ReadOnlySpan<string> path)
    {
        switch (node)
        {
            case XmlNodeType.Text or XmlNodeType.CDATA when path is [_, "SASentry", "Title", _]:
                _title = _xml.Value.Trim();
                break;
            case XmlNodeType.Element when path is [_, "SASentry", "SASdata"]:
                _name = _xml.GetAttribute("name") ?? "";
                break;
            case XmlNodeType.Element when path is [_, _, "SASdata", "Idata"]:
                _points.Add(_points.Count < RawCurve.MaxPoints
                    ? [double.NaN, double.NaN, 0]
                    : throw new LimitExceededException(_file, $"It has over {RawCurve.MaxPoints} points.", Remedy));
                break;
            case XmlNodeType.Element when path is [_, _, "SASdata", "Idata", "Q"]:
                string? unit = _xml.GetAttribute("unit");
                _unit = _points.Count == 1 || unit == _unit ? unit : throw Error("The unit of q changes here.");
                break;
            case XmlNodeType.Text or XmlNodeType.CDATA
                when path is [_, _, "SASdata", "Idata", var name, _] && Columns.Contains(name):
                _points[^1][Array.IndexOf(Columns, name)] = SaxsRow.Number(_xml.Value.Trim())
                    ?? throw Error($"{name} is \"{TableReader.Excerpt(_xml.Value.Trim())}\", which is not a number.");
                break;
            case XmlNodeType.EndElement when path is [_, _, "SASdata"] && _points.Count > 0:
                string label = string.Join(": ", new[] { _title, _name }.Where(part => part.Length > 0));
                _curves.Add(new(label, Column(0), Column(1), Column(2), CurveAxis.InUnit(_unit, _file)));
                _points.Clear();
                break;
        }

        double[] Column(int index) => [.. _points.Select(point => point[index])];
    }

    private InputException Error(string problem) =>
        new(_file, $"line {((IXmlLineInfo)_xml).LineNumber}", problem, "Mend or remove this point.");
}
