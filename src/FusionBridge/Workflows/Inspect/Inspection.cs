using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using FusionBridge.Formats;

namespace FusionBridge.Workflows;

/// <summary>What was understood of a file. Lengths are in Å.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(ParticlesInspection), "particles")]
[JsonDerivedType(typeof(StarInspection), "star")]
[JsonDerivedType(typeof(MapInspection), "map")]
[JsonDerivedType(typeof(CurveInspection), "curve")]
public abstract record Inspection
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        WriteIndented = true,
    };

    private protected Inspection()
    {
    }

    [JsonPropertyOrder(-1)]
    public int FormatVersion { get; } = 1;

    [JsonPropertyOrder(-1)]
    public string File { get; init; } = "";

    /// <summary>What was assumed or noticed.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<string> Notes { get; init; } = [];

    public string ToJson() => JsonSerializer.Serialize(this, Json);

    /// <summary>The facts for a reader, one to a line.</summary>
    public string ToText() => string.Join(
        Environment.NewLine,
        Facts().Prepend(("file", File)).Concat(Notes.Select(note => ("note", (string?)note)))
            .Where(fact => fact.Item2 is not null)
            .Select(fact => $"{fact.Item1,-15}{fact.Item2}"));

    private protected abstract IEnumerable<(string Name, string? Value)> Facts();

    private protected static string? Angstrom(double? length) =>
        length is null ? null : FormattableString.Invariant($"{length:G6} Å");

    private protected static string? Describe(IReadOnlyList<StarBlock> blocks) =>
        blocks.Count == 0 ? null : string.Join(", ", blocks.Select(block => $"data_{block.Name} ({block.Rows})"));
}

/// <summary>A STAR file that lists no particles.</summary>
public sealed record StarInspection : Inspection
{
    public required IReadOnlyList<StarBlock> Blocks { get; init; }

    private protected override IEnumerable<(string, string?)> Facts() =>
        [("kind", "STAR file without particles"), ("tables", Describe(Blocks))];
}

/// <summary>A SAXS curve.</summary>
public sealed record CurveInspection : Inspection
{
    /// <summary>The measured curves in the file, of which the other fields describe one.</summary>
    public int Curves { get; init; } = 1;

    /// <summary>The rows of data in the file.</summary>
    public required int Points { get; init; }

    /// <summary>The points that are left once padding and NaN are dropped and repeats merged.</summary>
    public required int UsablePoints { get; init; }

    /// <summary>The unit that the file's q is taken to have: "1/A" or "1/nm".</summary>
    public required string QUnit { get; init; }

    /// <summary>The first and last q, in 1/Å.</summary>
    public required IReadOnlyList<double> QRange { get; init; }

    /// <summary>Null if the curve has no Guinier range.</summary>
    public required double? Rg { get; init; }

    private protected override IEnumerable<(string, string?)> Facts() =>
    [
        ("kind", "SAXS curve"),
        ("points", $"{Points}, of which {UsablePoints} are usable"),
        ("unit of q", QUnit),
        ("range of q", FormattableString.Invariant($"{QRange[0]:G4} to {QRange[1]:G4} 1/Å")),
        ("Rg", Angstrom(Rg) ?? "not determined"),
    ];
}
