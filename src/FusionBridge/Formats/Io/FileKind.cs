namespace FusionBridge.Formats;

internal enum FileKind
{
    Mrc,
    CryoSparc,
    Text,
}

internal static class FileKinds
{
    /// <summary>
    /// A file's first bytes tell its format, and stay unread. Its name matters only for a damaged file's message.
    /// </summary>
    public static FileKind Of(PeekableStream stream)
    {
        ReadOnlySpan<byte> start = stream.Peek(16);
        if (start.Length > 6 && start[1..].StartsWith("CSDAT"u8))
        {
            throw new InputException(
                stream.Name,
                null,
                "This is cryoSPARC's compressed stream format.",
                "Save it in the NumPy format, which is the default of Dataset.save.");
        }

        return NpyFile.Recognises(start) ? FileKind.CryoSparc
            : MrcHeader.Recognises(start) ? FileKind.Mrc
            : Path.GetExtension(stream.Name).ToLowerInvariant() switch
            {
                ".mrc" or ".mrcs" or ".map" or ".ccp4" => FileKind.Mrc,
                ".cs" => FileKind.CryoSparc,
                _ => FileKind.Text,
            };
    }
}
