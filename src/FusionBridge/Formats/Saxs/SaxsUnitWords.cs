using System.Text.RegularExpressions;
using FusionBridge.Scattering;

namespace FusionBridge.Formats;

/// <summary>Reads the unit of q from a file's prose, wherever in the file it stands.</summary>
internal static partial class SaxsUnitWords
{
    // A unit counts only shortly after a word for q, so that "Wavelength [nm]" or a sample called A-1 says nothing.
    private const string Subject = @"(?:(?<![a-z0-9/\\])[qs](?![a-z0-9/\\.'])|units?|vector|momentum|angular).{0,30}?";
    private const string Inverse = @"(?:(?<![a-z0-9/\\.])1 ?/ ?|\binv(?:erse|\.)?[ _]?|\breciprocal )";
    private const string MinusOne = @"(?: ?(?:\^|\*\*)?[{(]?[-−]1(?![0-9.])|⁻¹)";
    private const string Nanometre = "(?:nanomet(?:er|re)s?|nm)";
    private const string Angstrom = "(?:[aå\u212B]ngstr(?:o|ö|oe)ms?|ang|[aå\u212B])";
    private const string End = @"(?![a-z0-9/\\])";

    /// <summary>Null if the lines name no unit, or both.</summary>
    public static QUnit? Find(IEnumerable<string> lines)
    {
        bool angstrom = false, nanometre = false;
        foreach (string line in lines)
        {
            angstrom |= InverseAngstrom().IsMatch(line);
            nanometre |= InverseNanometre().IsMatch(line);
        }

        return angstrom == nanometre ? null : angstrom ? QUnit.InverseAngstrom : QUnit.InverseNanometre;
    }

    [GeneratedRegex(
        $"{Subject}(?:{Inverse}{Angstrom}{End}|(?<![a-z0-9]){Angstrom}{MinusOne})", RegexOptions.IgnoreCase)]
    private static partial Regex InverseAngstrom();

    [GeneratedRegex(
        $"{Subject}(?:{Inverse}{Nanometre}{End}|(?<![a-z0-9]){Nanometre}{MinusOne})", RegexOptions.IgnoreCase)]
    private static partial Regex InverseNanometre();
}
