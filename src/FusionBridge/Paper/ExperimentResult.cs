using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace FusionBridge.Paper;

/// <summary>A picture, drawn only if it is wanted.</summary>
internal sealed record Figure(string Name, Func<string> ToSvg);

/// <summary>What an experiment found. Its JSON and its tables are two views of the same numbers.</summary>
/// <param name="Numbers">An object whose properties are values, lists of values, or lists of rows.</param>
internal sealed record ExperimentResult(string Setting, object Numbers, IReadOnlyList<Figure> Figures)
{
    private static readonly JsonSerializerOptions Naming =
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public JsonObject ToJson() => JsonSerializer.SerializeToNode(Numbers, Naming)!.AsObject();

    /// <summary>Markdown, with aligned columns so that it also reads in a terminal.</summary>
    public string ToText(string name)
    {
        StringBuilder text = new StringBuilder().Append("## ").AppendLine(name).AppendLine().AppendLine(Setting);
        ILookup<bool, KeyValuePair<string, JsonNode?>> isTable =
            ToJson().ToLookup(entry => entry.Value is JsonArray and [JsonObject, ..]);
        if (isTable[false].Any())
        {
            IEnumerable<string[]> values = isTable[false].Select(entry => new[] { entry.Key, Cell(entry.Value, 7) });
            AppendTable(text, [["quantity", "value"], .. values]);
        }

        foreach ((string title, JsonNode? table) in isTable[true])
        {
            JsonObject[] rows = [.. table!.AsArray().Cast<JsonObject>()];
            text.AppendLine().Append("### ").AppendLine(title);
            IEnumerable<string[]> cells = rows.Select(row => row.Select(field => Cell(field.Value, 3)).ToArray());
            AppendTable(text, [[.. rows[0].Select(field => field.Key)], .. cells]);
        }

        return text.ToString();
    }

    private static void AppendTable(StringBuilder text, List<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        rows.Insert(1, [.. widths.Select(width => new string('-', width))]);
        text.AppendLine();
        foreach (string[] row in rows)
        {
            IEnumerable<string> cells = row.Zip(widths, (cell, width) => cell.PadRight(width));
            text.Append("| ").AppendJoin(" | ", cells).AppendLine(" |");
        }
    }

    private static string Cell(JsonNode? node, int digits) => node switch
    {
        null => "-",
        JsonArray list => string.Join(", ", list.Select(item => Cell(item, digits))),
        JsonValue value when !value.TryGetValue(out long _) && value.TryGetValue(out double number) =>
            number.ToString($"g{digits}", CultureInfo.InvariantCulture),
        _ => node.ToString(),
    };
}
