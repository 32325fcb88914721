namespace FusionBridge.Formats;

/// <summary>The particles of a STAR or a cryoSPARC file, and the files that they were read from.</summary>
internal sealed record ParticleFile(ParticleCatalog Catalog, IReadOnlyList<string> Files)
{
    /// <summary>The file's content tells its format; its name does not matter.</summary>
    public static ParticleFile Read(string path, int? classNumber, FileScope scope, NoticeLog notices, CancellationToken cancellation)
    {
        using PeekableStream stream = InputFile.Open(path);
        if (MrcHeader.Recognises(stream.Peek(MrcHeader.Bytes)))
        {
            throw new InputException(path, null, "This is a map or a stack of images, which has no poses.", "Give the STAR file that lists the particles.");
        }

        using var star = new StarReader(new TextInput(stream));
        return new(StarParticles.Read(star, classNumber, cancellation).RequireCatalog(), [path]);
    }
}
