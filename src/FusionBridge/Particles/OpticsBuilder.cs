using System.Globalization;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using static FusionBridge.Formats.OpticsLabel;

namespace FusionBridge.Particles;

/// <summary>
/// The box of some images, and the pixel size in their header: 0 where it has none, null where there is no header.
/// </summary>
internal readonly record struct ImageGeometry(string Name, int BoxSize, double? PixelSizeAngstrom = null);

/// <summary>Makes optics groups from what the table says, what the images say and what may be assumed.</summary>
/// <param name="givenPixelSize">For groups that have none.</param>
internal sealed class OpticsBuilder(
    ParticleCatalog catalog, double? givenPixelSize, ProjectPaths paths, NoticeLog notices)
{
    private const double UsualAmplitudeContrast = 0.1;
    private readonly Dictionary<string, Func<double, double>> _transfers = [];
    private bool? _appliesMtf;
    private bool _toldOfHeader;

    /// <summary>The MTF files that were read.</summary>
    public List<string> Files { get; } = [];

    public OpticsGroup Build(OpticsRecord record, ImageGeometry? images)
    {
        var group = new OpticsGroup
        {
            PixelSizeAngstrom = PixelSizeOf(record, images),
            BoxSize = images?.BoxSize ?? (int?)record[ImageSize]
                ?? throw Error(record, "The images' size is unknown.", "Add rlnImageSize."),
            BeamTiltXMilliradians = record[BeamTiltX] ?? 0,
            BeamTiltYMilliradians = record[BeamTiltY] ?? 0,
            OddZernike = Terms(record, OddZernike),
            EvenZernike = Terms(record, EvenZernike),
            Magnification =
                new(record[MagMat00] ?? 1, record[MagMat01] ?? 0, record[MagMat10] ?? 0, record[MagMat11] ?? 1),
            DetectorTransfer = Transfer(record),
        };
        group = catalog.HasCtf ? WithCtf(group, record) : group with { CtfState = CtfState.None };
        return ParticleRules.Fault(group) is { } fault
            ? throw Error(record, fault, "Check the value and its unit.")
            : group;
    }

    /// <summary>Holds a stack against the group whose images it has.</summary>
    public void Compare(OpticsRecord record, ImageGeometry images)
    {
        if (record[ImageSize] is { } size && size != images.BoxSize)
        {
            throw Error(
                record,
                $"rlnImageSize is {size}, but the images of {images.Name} have {images.BoxSize} pixels a side.",
                "If they were binned or cropped, set rlnImageSize and rlnImagePixelSize to match.");
        }

        if (!_toldOfHeader && images.PixelSizeAngstrom is { } header
            && record.PixelSizeAngstrom is > 0 and { } stated && MrcFile.AtOdds(header, stated))
        {
            _toldOfHeader = true;
            string found = header > 0 ? $"a pixel size of {header:G5} Å" : "no pixel size";
            notices.Warn($"The header of {images.Name} has {found}; the particles' {stated:G5} Å wins.");
        }
    }

    private double PixelSizeOf(OpticsRecord record, ImageGeometry? images)
    {
        if ((record.PixelSizeAngstrom is > 0 and var stated ? stated : givenPixelSize) is { } known)
        {
            return known;
        }

        // Programs that know no pixel size write 0 or 1 into a header.
        if (images is { PixelSizeAngstrom: > 0 and not 1 and { } header })
        {
            notices.Warn(
                $"The particles state no pixel size, so {header:G5} Å is taken from their images' header. "
                + $"Set {Mention.PixelSize} if that is wrong.");
            return header;
        }

        throw Error(
            record,
            "There is no pixel size: neither rlnImagePixelSize nor rlnDetectorPixelSize with rlnMagnification.",
            $"Set {Mention.PixelSize}.");
    }

    private OpticsGroup WithCtf(OpticsGroup group, OpticsRecord record)
    {
        if (record[AmplitudeContrast] is null)
        {
            notices.Warn($"The particles have no rlnAmplitudeContrast; {UsualAmplitudeContrast} is assumed.");
        }

        return group with
        {
            VoltageKilovolts = Needed(Voltage),
            SphericalAberrationMillimetres = Needed(SphericalAberration),
            AmplitudeContrast = record[AmplitudeContrast] ?? UsualAmplitudeContrast,
            CtfState = record[CtfDataAreCtfPremultiplied] > 0 ? CtfState.Premultiplied
                : record[CtfDataArePhaseFlipped] > 0 ? CtfState.PhaseFlipped
                : CtfState.Raw,
        };

        double Needed(OpticsLabel label) =>
            record[label]
                ?? throw Error(
                    record,
                    $"There is a defocus but no rln{label}, so the CTF is unknown.",
                    "Add that column, or the optics table.");
    }

    private double[] Terms(OpticsRecord record, OpticsLabel label)
    {
        string list = record.Text(label) ?? "";
        return list.Trim('[', ']', ' ') is { Length: > 0 } terms ? [.. terms.Split(',').Select(Parse)] : [];

        double Parse(string term) => double.TryParse(term, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw Error(
                record,
                $"rln{label} is \"{TableReader.Excerpt(list)}\", which is no list of numbers.",
                "Write it as [0.1,-2,0].");
    }

    private Func<double, double>? Transfer(OpticsRecord record)
    {
        if (!(_appliesMtf ??= ReadTransfers()))
        {
            return null;
        }

        Func<double, double> mtf = _transfers[record.Text(MtfFileName)!];
        double detectorPixelAngstrom = record[MicrographOriginalPixelSize]!.Value;
        return frequency => mtf(frequency * detectorPixelAngstrom);
    }

    /// <summary>One MTF for all groups is left to postprocessing, as in RELION, and its file need not exist.</summary>
    private bool ReadTransfers()
    {
        string[] names = [.. catalog.Optics.Select(record => record.Text(MtfFileName) ?? "").Distinct()];
        if (names.Length == 1)
        {
            return false;
        }

        string?[] files = [.. names.Select(name => name.Length == 0 ? null : paths.Find(name).FirstOrDefault())];
        int missing = Array.IndexOf(files, null);
        bool lacksScale = catalog.Optics.Any(record => record[MicrographOriginalPixelSize] is not > 0);
        string? lack = missing >= 0 ? $"the MTF file \"{names[missing]}\" {paths.Absence(names[missing])}"
            : lacksScale ? "rlnMicrographOriginalPixelSize is missing"
            : null;
        if (lack is not null)
        {
            notices.Warn(
                $"The optics groups have different detectors, but {lack}, so the difference is not corrected.");
            return false;
        }

        foreach ((string name, string? file) in names.Zip(files))
        {
            _transfers[name] = DetectorMtf.Read(file!);
            Files.Add(file!);
        }

        return true;
    }

    private InputException Error(OpticsRecord record, string problem, string remedy) =>
        new(catalog.Source, $"{record.Place}", problem, remedy);
}
