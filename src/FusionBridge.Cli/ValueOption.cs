using System.CommandLine;

namespace FusionBridge.Cli;

internal static class ValueOption
{
    /// <summary>A flag that takes one value.</summary>
    public static Option<T> Named<T>(string name, string value, string description)
    {
        var option = new Option<T>(name) { HelpName = value, Description = description };
        option.Validators.Add(result =>
        {
            // The parser would take the next option for a missing value, and 5,2 for 52.
            string text = result.Tokens is [var token, ..] ? token.Value : "";
            if (text.StartsWith("--", StringComparison.Ordinal))
            {
                result.AddError($"{name} needs a value, but is followed by {text}.");
            }
            else if (typeof(T) == typeof(double?) && text.Contains(',', StringComparison.Ordinal))
            {
                result.AddError($"{name} is {text}. Write it with a decimal point, and no comma.");
            }
        });
        return option;
    }
}
