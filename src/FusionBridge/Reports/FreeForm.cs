using System.Text.Json.Nodes;
using FusionBridge.Diagnostics;

namespace FusionBridge.Reports;

/// <summary>The sections of a report whose fields the workflow and the solvers choose.</summary>
internal static class FreeForm
{
    private static readonly (string Suffix, string Unit)[] Units =
        [("_inverse_angstrom", " (1/Å)"), ("_angstrom", " (Å)"), ("_degrees", " (°)"), ("_seconds", " (s)")];

    /// <summary>A copy with null for each number that JSON cannot hold.</summary>
    public static JsonObject Finite(JsonObject section) =>
        new(section.Select(field => KeyValuePair.Create(field.Key, Finite(field.Value))));

    /// <summary>A row for each field that has a value. A list of records becomes a table of its own.</summary>
    public static Markup Table(JsonObject section) => Markup.Of(
        $"""
        <table class="facts">{section.Where(field => field.Value is not null)
            .Select(field => Markup.Of($"<tr><th>{Label(field.Key)}</th><td>{Cell(field.Value)}</td></tr>"))}</table>
        """);

    private static JsonNode? Finite(JsonNode? node) => node switch
    {
        JsonObject section => Finite(section),
        JsonArray list => new JsonArray([.. list.Select(Finite)]),
        JsonValue value when Number(value) is { } number && !double.IsFinite(number) => null,
        _ => node?.DeepClone(),
    };

    private static Markup Cell(JsonNode? node) => node switch
    {
        null => Markup.Text(Words.None),
        JsonObject section => Table(section),
        JsonArray and [JsonObject first, ..] => Markup.Table(
            first.Select(field => Label(field.Key)),
            node.AsArray().Select(row => first.Select(field => Cell((row as JsonObject)?[field.Key])))),
        JsonArray list => Markup.Of($"{list.Select((item, i) => Markup.Of($"{(i > 0 ? ", " : "")}{Cell(item)}"))}"),
        JsonValue value when Number(value) is { } number => Markup.Of($"{number:G4}"),
        JsonValue value when value.TryGetValue(out bool flag) => Markup.Text(flag ? "yes" : "no"),
        _ => Markup.Text(node.ToString()),
    };

    private static double? Number(JsonValue value) =>
        value.TryGetValue(out double wide) ? wide : value.TryGetValue(out float narrow) ? narrow : null;

    private static string Label(string key)
    {
        (string suffix, string unit) =
            Units.FirstOrDefault(pair => key.EndsWith(pair.Suffix, StringComparison.Ordinal), (Suffix: "", Unit: ""));
        return key[..^suffix.Length].Replace('_', ' ') + unit;
    }
}
