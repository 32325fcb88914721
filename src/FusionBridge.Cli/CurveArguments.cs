using System.CommandLine;
using FusionBridge.Scattering;
using static FusionBridge.Cli.ParticleArguments;

namespace FusionBridge.Cli;

/// <summary>The arguments of every verb that reads a curve.</summary>
internal sealed class CurveArguments(string description, bool required = false)
{
    public Option<string?> Path { get; } = Named<string?>("--saxs", "CURVE", description, required);

    public Option<string?> Unit { get; } =
        Named<string?>("--saxs-unit", "A|nm", "q is in 1/Å or 1/nm. Default: found from the file and the particle.")
            .AcceptOnlyFromAmong("A", "nm");

    public QUnit? UnitIn(ParseResult parsed) =>
        parsed.GetValue(Unit) switch { "A" => QUnit.InverseAngstrom, "nm" => QUnit.InverseNanometre, _ => null };
}
