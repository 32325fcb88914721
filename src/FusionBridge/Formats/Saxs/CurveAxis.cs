using System.Text.RegularExpressions;
using FusionBridge.Scattering;

namespace FusionBridge.Formats;

/// <summary>What a curve's first column holds, and how that becomes q = 4π·sin θ / λ.</summary>
/// <param name="Unit">That of the result, if the file tells it.</param>
/// <param name="Conversion">A sentence on what is done; null if the column is q as it stands.</param>
internal sealed partial record CurveAxis(QUnit? Unit, Func<double, double> ToQ, string? Conversion = null)
{
    public const string Remedy = "Export the curve against q, in 1/Å or 1/nm.";

    public static CurveAxis Q(QUnit? unit) => new(unit, q => q);

    /// <summary>For formats that keep the unit in a field of its own, such as "1/A", "nm^-1" or "nanometer".</summary>
    public static CurveAxis InUnit(string? unit, string file) =>
        Decoration().Replace(unit ?? "", "").ToLowerInvariant() switch
        {
            "" or "?" or "." => Q(null),
            "a" or "å" or "ang" or "angstrom" or "angstroem" or "ångström" => Q(QUnit.InverseAngstrom),
            "nm" or "nanometer" or "nanometre" => Q(QUnit.InverseNanometre),
            "um" or "µm" => Scaled(1e-4, unit),
            "cm" => Scaled(1e-8, unit),
            "m" => Scaled(1e-10, unit),
            _ => throw new InputException(
                file, null, $"Its q has the unit \"{TableReader.Excerpt(unit)}\", which is no inverse length.", Remedy),
        };

    private static CurveAxis Scaled(double factor, string? unit) =>
        new(QUnit.InverseAngstrom, q => factor * q, $"q is converted from {unit} to 1/Å.");

    [GeneratedRegex(@"^\s*(1\s*/|/|inverse|inv)[\s_]*|((?<=rom|ter|tre)s)?\s*((\^|\*\*)?[{(]?-1[)}]?|⁻¹)?\s*$")]
    private static partial Regex Decoration();
}
