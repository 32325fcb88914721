using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;

namespace FusionBridge.Reports;

/// <summary>
/// The reports' JSON: snake_case, six significant digits, null for what is not finite, and arrays on one line.
/// </summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(ReportDocument))]
[JsonSerializable(typeof(CheckDocument))]
internal sealed partial class ReportJson : JsonSerializerContext
{
    private static readonly ReportJson Styled = new(new JsonSerializerOptions
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.BasicLatin),
        Converters =
        {
            new NumberConverter(),
            new ArrayConverter(),
            new JsonStringEnumConverter<Grade>(JsonNamingPolicy.SnakeCaseLower),
            new JsonStringEnumConverter<NoticeLevel>(JsonNamingPolicy.SnakeCaseLower),
            new JsonStringEnumConverter<Scattering.UnitGround>(JsonNamingPolicy.SnakeCaseLower),
        },
    });

    public static string Write(ReportDocument document) =>
        JsonSerializer.Serialize(document, Styled.ReportDocument) + "\n";

    public static string Write(CheckDocument document) =>
        JsonSerializer.Serialize(document, Styled.CheckDocument) + "\n";

    private static string Number(double value) =>
        double.IsFinite(value) ? value.ToString("G6", CultureInfo.InvariantCulture) : "null";

    private abstract class WriteOnly<T> : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();
    }

    private sealed class NumberConverter : WriteOnly<double>
    {
        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteRawValue(Number(value), skipInputValidation: true);
    }

    private sealed class ArrayConverter : WriteOnly<double[]>
    {
        public override void Write(Utf8JsonWriter writer, double[] value, JsonSerializerOptions options) =>
            writer.WriteRawValue($"[{string.Join(',', value.Select(Number))}]", skipInputValidation: true);
    }
}
