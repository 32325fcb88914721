using System.Text.Json;
using FusionBridge.Contract.V1;
using FusionBridge.Workflows;
using static System.FormattableString;

namespace FusionBridge.Contract;

/// <summary>The library's messages, with the options spelt as a request's client spells them.</summary>
internal static class ClientTerms
{
    public static OptionTerms Of(Request request) =>
        request.Terms == Request.Types.Terms.Python ? new PythonTerms() : new FieldTerms();

    private static Field FieldOf(string property) => Fields.All.First(field => field.Property == property);

    private sealed class FieldTerms : OptionTerms
    {
        public override string Name(string property) => FieldOf(property).Path;

        /// <summary>In protobuf's text format, where a choice starts with its field's name.</summary>
        public override string Setting(string property, object value) => value switch
        {
            bool on => $"{Name(property)}: {(on ? "true" : "false")}",
            Enum choice => $"{Name(property)}: "
                + JsonNamingPolicy.SnakeCaseUpper.ConvertName($"{Name(property).Split('.')[^1]}{choice}"),
            _ => Invariant($"{Name(property)}: {value}"),
        };
    }

    private sealed class PythonTerms : OptionTerms
    {
        public override string Name(string property) => FieldOf(property).Keyword;

        public override string Setting(string property, object value) => value is Enum choice
            ? $"{Name(property)}=\"{OptionChoices.WordFor(choice)}\""
            : Invariant($"{Name(property)}={value}");
    }
}
