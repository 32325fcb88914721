namespace FusionBridge.Formats;

internal enum FileKind
{
    Mrc,
    Spider,
    CryoSparc,
    CryoSparcGroup,
    Star,
    SasCif,
    CanSasXml,
    Hdf5,
    Text,
}

internal static class FileKinds
{
    private const int TellingBytes = 1 << 16;

    /// <summary>A file's first bytes tell its format, and stay unread.</summary>
    /// <exception cref="InputException">It has a format that is not read, which the message names.</exception>
    public static FileKind Of(PeekableStream stream) => Of(stream.Peek(TellingBytes), stream.Name);

    /// <summary>The name decides only for formats without a mark, and for a damaged file's message.</summary>
    public static FileKind Of(ReadOnlySpan<byte> start, string path)
    {
        if (MrcHeader.HasTag(start))
        {
            return FileKind.Mrc;
        }

        string extension = Path.GetExtension(path).ToLowerInvariant();
        string? text = TextInput.DecodeStart(start);
        return ByMark(start, text)
            ?? (ForeignFormat.Of(start, text, extension) is { } foreign ? throw foreign.Refusal(path) : extension switch
            {
                _ when MrcHeader.Recognises(start) => FileKind.Mrc,
                _ when text is not null && StarReader.Recognises(text) => FileKind.Star,
                ".mrc" or ".mrcs" or ".map" or ".ccp4" => FileKind.Mrc,
                ".cs" => FileKind.CryoSparc,
                _ when text is null => throw ForeignFormat.Unknown.Refusal(path),
                ".csg" => FileKind.CryoSparcGroup,
                ".star" => FileKind.Star,
                _ => FileKind.Text,
            });
    }

    /// <summary>Refuses a file of another kind where a map or a stack of images is needed.</summary>
    public static void RequireMrc(ReadOnlySpan<byte> start, string path)
    {
        if (Of(start, path) is not FileKind.Mrc and var kind)
        {
            throw new InputException(path, null, $"This is {Describe(kind)}, not an MRC file.", kind switch
            {
                FileKind.Spider => "Convert it with relion_image_handler.",
                FileKind.Hdf5 => "If EMAN2 wrote it, convert it to MRC with e2proc3d.py or e2proc2d.py.",
                _ => "Check the order of the files, and give an MRC file here.",
            });
        }
    }

    public static string Describe(FileKind kind) => kind switch
    {
        FileKind.Mrc => "a map or a stack of images",
        FileKind.Spider => "a SPIDER stack or volume",
        FileKind.CryoSparc => "a NumPy or cryoSPARC file",
        FileKind.CryoSparcGroup => "a cryoSPARC group file",
        FileKind.Star => "a STAR file",
        FileKind.SasCif => "a scattering curve in sasCIF",
        FileKind.CanSasXml => "a scattering curve in canSAS XML",
        FileKind.Hdf5 => "an HDF5 file",
        _ => "a text file",
    };

    private static FileKind? ByMark(ReadOnlySpan<byte> start, string? text) =>
        NpyFile.Recognises(start) ? FileKind.CryoSparc
        : NxCanSas.Recognises(start) ? FileKind.Hdf5
        : SpiderHeader.Recognises(start) ? FileKind.Spider
        : text is null ? null
        : CanSasXml.Recognises(text) ? FileKind.CanSasXml
        : SasCif.Recognises(text) ? FileKind.SasCif
        : CryoSparcGroup.Recognises(text) ? FileKind.CryoSparcGroup
        : null;
}
