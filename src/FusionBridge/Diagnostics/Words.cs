using System.Globalization;

namespace FusionBridge.Diagnostics;

/// <summary>Numbers as a reader meets them in a sentence or a table.</summary>
internal static class Words
{
    public const string None = "–";

    public static string Percent(double? share) => share is > 0.0005 and < 0.005
        ? "<1%"
        : Number(100 * share, "F0", "%");

    public static string Angstrom(double? length) => Number(length, length >= 100 ? "F0" : "F1", " Å");

    public static string Number(double? value, string format, string unit = "") =>
        value is { } number && double.IsFinite(number)
            ? number.ToString(format, CultureInfo.InvariantCulture) + unit
            : None;
}
