using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>The words for an option's choices, which the command line, Python and the report share.</summary>
internal static class OptionChoices
{
    public static string WordFor(Enum choice) => choice switch
    {
        QUnit.InverseAngstrom => "A",
        QUnit.InverseNanometre => "nm",
        _ => choice.ToString().ToLowerInvariant(),
    };
}
