using System.Globalization;
using System.Text.RegularExpressions;
using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Formats;

/// <summary>Reads from a text file's heading what its first column is, where that is not q.</summary>
internal static partial class SaxsAxisWords
{
    private const double KiloElectronVoltAngstroms = 12.398420;
    private const string Value = @"(?<value>[0-9]*\.?[0-9]+(e[-+]?[0-9]{1,3})?)";
    private const string Gap = @"[^a-zå0-9.]{0,30}";
    private const string Length = "((?<unit>nm|pm|m|angstroms?|ang|[aå\u212B])(?![a-z]))";
    private const string Energy = "(?<unit>k?ev)";

    /// <param name="name">What the heading calls the column, with its unit.</param>
    /// <param name="prose">The lines above and below the table.</param>
    public static CurveAxis Find(string name, string[] prose, string file, string place, NoticeLog notices)
    {
        QUnit? unit = SaxsUnitWords.Find(prose);
        Match angular = AngularUnit().Match(name);
        if (OtherQuantity().IsMatch(name))
        {
            throw Refusal("which is not q", "");
        }

        if (Angle().Match(name) is not { Success: true } angle)
        {
            return prose.Any(LacksTwoPi().IsMatch)
                ? new(unit, s => Math.Tau * s, "Its first column is 2·sin θ/λ, and is multiplied by 2π to give q.")
                : CurveAxis.Q(unit);
        }

        if (!angle.Groups["twice"].Success && !angular.Success && !angle.Groups["theta"].Success)
        {
            // Some programs call q the angular axis.
            unit ??= SaxsUnitWords.Find([$"q {name}"]);
            if (unit is null)
            {
                notices.Warn($"{file}: Its first column is headed \"{name}\" with no unit, and is taken for q.");
            }

            return CurveAxis.Q(unit);
        }

        double radians = angle.Groups["theta"].Success ? throw Refusal("which may be θ or 2θ", "Head it 2theta. Or: ")
            : !angular.Success ? throw Refusal("an angle with no unit, not q", "Head it 2theta (deg). Or: ")
            : angular.Groups["degrees"].Success ? Math.PI / 180
            : angular.Groups["milli"].Success ? 1e-3
            : 1;
        double wavelength = WavelengthAngstrom(prose) ?? throw Refusal(
            "an angle and not q, and the file does not state one wavelength",
            "Add a line such as \"# Wavelength: 1.54 A\". Or: ");
        return new(
            QUnit.InverseAngstrom,
            twoTheta => 4 * Math.PI * Math.Sin(twoTheta * radians / 2) / wavelength,
            Invariant($"Its first column, \"{name}\", is taken for the scattering angle 2θ, ")
            + Invariant($"and converted to q with the wavelength {wavelength:G5} Å."));

        InputException Refusal(string fault, string remedy) => new(
            file,
            place,
            $"Its first column is headed \"{TableReader.Excerpt(name)}\", {fault}.",
            remedy + CurveAxis.Remedy);
    }

    /// <summary>Whether a line starts by naming a quantity that a first column may hold in place of q.</summary>
    public static bool NamesAnotherAxis(string line) => Angle().IsMatch(line) || OtherQuantity().IsMatch(line);

    /// <summary>Null unless all the lines that state a wavelength, or else an energy, agree.</summary>
    private static double? WavelengthAngstrom(string[] prose)
    {
        double[] stated = Stated(Wavelength()) is { Length: > 0 } lengths ? lengths : Stated(PhotonEnergy());
        return stated.Length > 0 && stated.Max() < 1.001 * stated.Min() ? stated[0] : null;

        double[] Stated(Regex statement) =>
            [.. prose.SelectMany(line => statement.Matches(line)).Select(Convert).Where(IsSane)];

        static bool IsSane(double angstrom) => angstrom is > 0.01 and < 100;
    }

    private static double Convert(Match statement)
    {
        double value = double.Parse(statement.Groups["value"].ValueSpan, CultureInfo.InvariantCulture);
        return statement.Groups["unit"].Value.ToLowerInvariant() switch
        {
            "kev" => KiloElectronVoltAngstroms / value,
            "ev" => 1000 * KiloElectronVoltAngstroms / value,
            "m" => 1e10 * value,
            "nm" => 10 * value,
            "pm" => value / 100,

            // Without a unit only metres are beyond doubt: 0.6 may be hard X-rays in Å, or cold neutrons in nm.
            "" => value < 1e-8 ? 1e10 * value : double.NaN,
            _ => value,
        };
    }

    [GeneratedRegex(
        @"^((?<twice>(2|two)[-_ *]?(theta|th|θ)|tth)|(?<theta>theta|θ)|(scatter(ing)?[_ ]?)?angle)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Angle();

    [GeneratedRegex(
        "(?<![a-z])((?<degrees>deg(rees?)?|°)|(?<milli>m|milli)?rad(ians?)?)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex AngularUnit();

    [GeneratedRegex(
        @"^(r|radius|pix(el)?s?|channels?|d|d[-_ ]spacing|d\*2?|chi|azimuth|time|frame|[qs] ?(\^ ?2|\*\*2|²)|q2"
        + @"|(log|lg|ln)(10)?[_ ]?\(?[qs])(?![a-z0-9^²])",
        RegexOptions.IgnoreCase)]
    private static partial Regex OtherQuantity();

    [GeneratedRegex(@"(?<![a-z])[sq] ?= ?(2 ?[*·]? ?sin|1 ?/ ?d(?![a-z]))", RegexOptions.IgnoreCase)]
    private static partial Regex LacksTwoPi();

    [GeneratedRegex($"(wave ?length|lambda|λ){Gap}({Length}{Gap})?{Value} ?{Length}?", RegexOptions.IgnoreCase)]
    private static partial Regex Wavelength();

    [GeneratedRegex($"energy{Gap}({Energy}{Gap}{Value}|{Value} ?{Energy})", RegexOptions.IgnoreCase)]
    private static partial Regex PhotonEnergy();
}
