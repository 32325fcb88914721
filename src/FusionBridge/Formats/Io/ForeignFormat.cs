using System.Text;
using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>A format that is not read, but that users bring from a neighbouring program or an earlier step.</summary>
/// <param name="What">Completes "This is".</param>
internal sealed partial record ForeignFormat(string What, string Remedy)
{
    private const string ExportCurve = "Export the curve as text, with columns of q, intensity and error.";
    private const string Refine = "Extract and refine the particles, and give the refinement's STAR or .cs file.";
    private const string Integrate = "Integrate it to a curve, as RAW or pyFAI does, and subtract the buffer.";
    private const string Unpack = "Unpack it, and give the file inside. Only gzip is read as it is.";
    private const string ExportStar = "Export the particles as a RELION STAR file";

    private static readonly ForeignFormat Model = new(
        "an atomic model",
        "Make a map of it with ChimeraX's molmap, or a curve with CRYSOL or FoXS.");

    private static readonly ForeignFormat Picture = new("a picture or a document", "Give the data that it shows.");

    private static readonly ForeignFormat Tiff = new(
        "a TIFF or EER file, as movies and detector images are",
        "Particles need extracting and refining first, and a SAXS image needs integrating to a curve.");

    private static readonly ForeignFormat Xml =
        new("XML, but not canSAS", $"From Warp, export the particles as a STAR file. Else: {ExportCurve}");

    private static readonly ForeignFormat Tar = new("a tar archive", Unpack);

    private static readonly ForeignFormat CompressedDataset = new(
        "cryoSPARC's compressed stream format", "Save it in the NumPy format, which is the default of Dataset.save.");

    /// <summary>The bytes that a format starts with, as Latin-1.</summary>
    private static readonly (string Mark, ForeignFormat Format)[] Marks =
    [
        ("II*\0", Tiff), ("MM\0*", Tiff), ("II+\0", Tiff),
        ("\u0089PNG", Picture), ("\u00FF\u00D8\u00FF", Picture), ("%PDF-", Picture), ("%!PS", Picture),
        ("{\\rtf", new("rich text", "Save it as plain text.")),
        ("PK\u0003\u0004", new("a ZIP archive, as .xlsx, .ods and .npz files are", "Unpack it, or save it as CSV.")),
        ("\u00D0\u00CF\u0011\u00E0", new("an Excel workbook or another Office file", "Save it as CSV.")),
        ("CPYA", new("an Origin project", ExportCurve)),
        ("CPYUA", new("an Origin project", ExportCurve)),
        ("MATLAB ", new("a MATLAB file", ExportCurve)),
        ("BZh", new("packed with bzip2", Unpack)),
        ("\u00FD7zXZ", new("packed with xz", Unpack)),
        ("(\u00B5/\u00FD", new("packed with zstd", Unpack)),
        ("7z\u00BC\u00AF", new("a 7-Zip archive", Unpack)),
        ("SQLite format 3", new("an SQLite database, as Scipion and cisTEM keep", $"{ExportStar} from there.")),
        ("MTZ ", new("an MTZ file of structure factors", "Make a map of it, as \"gemmi sf2map\" does.")),
        ("###CBF", new("a detector image in CBF", Integrate)),
        ("#LSX", new("an EMAN2 list of particles", $"{ExportStar}, as e2refinetorelion3d.py does.")),
        ("# Output from CTFFIND", new("CTFFIND's result for a micrograph", Refine)),
        ("version https://git-lfs", new("a Git LFS pointer to the file", "Fetch the file with \"git lfs pull\".")),
    ];

    public static ForeignFormat Unknown { get; } = new(
        "a binary file of a format that is not read",
        "Give particles as STAR or .cs, maps and stacks as MRC, and a curve as text.");

    /// <param name="text">The start as text; null for a binary file.</param>
    /// <param name="extension">In lower case, with its dot.</param>
    public static ForeignFormat? Of(ReadOnlySpan<byte> start, string? text, string extension)
    {
        const int TarMark = 257;
        string head = Encoding.Latin1.GetString(start[..Math.Min(start.Length, 2 * TarMark)]);
        return Array.Find(Marks, known => head.StartsWith(known.Mark, StringComparison.Ordinal)).Format
            ?? (head.IndexOf("ustar", StringComparison.Ordinal) == TarMark ? Tar : null)
            ?? (head.IndexOf("CSDAT", StringComparison.Ordinal) == 1 ? CompressedDataset : null)
            ?? (text is null ? null : ByText(text))
            ?? (start.IsEmpty ? null : ByExtension(extension));
    }

    public InputException Refusal(string path) => new(path, null, $"This is {What}.", Remedy);

    private static ForeignFormat? ByText(string text) => Telltale().Match(text) switch
    {
        _ when text.Contains("_rln", StringComparison.Ordinal) => null,
        var found when found.Groups["model"].Success => Model,
        var found when found.Groups["page"].Success =>
            new("a web page", "Download the file itself, and not the page that links to it."),
        var found when found.Groups["xml"].Success => Xml,
        var found when found.Groups["par"].Success =>
            new("a Frealign or cisTEM parameter file", $"{ExportStar}, or convert it with pyem's par2star.py."),
        var found when found.Groups["cistem"].Success =>
            new("a STAR file with cisTEM's labels", "Export the refinement package from cisTEM in RELION's format."),
        var found when found.Groups["xmipp"].Success => new("Xmipp metadata", $"{ExportStar} from Scipion."),
        var found when found.Groups["edf"].Success => new("a detector image in EDF", Integrate),
        _ => null,
    };

    private static ForeignFormat? ByExtension(string extension) => extension switch
    {
        ".hed" or ".img" => new("an IMAGIC file, or a detector image", "Convert a stack with relion_image_handler."),
        ".dm3" or ".dm4" => new("a Digital Micrograph file", "Convert it with IMOD's dm2mrc."),
        ".box" or ".cbox" or ".coord" => new("a list of picked positions", Refine),
        ".mdoc" => new("SerialEM's record of an acquisition", Refine),
        ".tbl" => new("a Dynamo table of subtomograms", "FusionBridge takes single-particle images only."),
        ".pkl" => new("a Python pickle, as cryoDRGN writes", "Give the STAR or .cs file that it was made from."),
        ".sec" => new("a series from BioXTAS RAW", "In RAW, average the peak's frames and save the profile as .dat."),
        ".ibw" or ".pxp" => new("an Igor Pro file", ExportCurve),
        ".situs" or ".sit" => new("a Situs map", "Convert it to MRC with Situs's map2map."),
        ".bild" => new("a drawing for Chimera", "Give the particles of the refinement that wrote it."),
        ".json" => new("JSON", "Give a job's folder, particles as STAR or .cs, or a curve as columns of text."),
        ".xml" => Xml,
        ".pdb" or ".ent" => Model,
        _ => null,
    };

    [GeneratedRegex(
        @"\A\s*(?<page><!DOCTYPE html|<html)|\A\s*(?<xml><\?xml)|\A(?<xmipp># XMIPP_)"
        + @"|\A\s*(?<edf>\{\s*(HeaderID|EDF_))|^(?<model>(ATOM  |HETATM)[ 0-9]{5} |_atom_site\.|_entry\.id )"
        + @"|^(?<par>C +PSI +THETA +PHI)|^(?<cistem>_cisTEM)",
        RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Telltale();
}
