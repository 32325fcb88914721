namespace FusionBridge.Formats;

/// <summary>The particles of a STAR or a cryoSPARC file, and the files that they were read from.</summary>
internal sealed record ParticleFile(ParticleCatalog Catalog, IReadOnlyList<string> Files)
{
    public static ParticleFile Read(
        string path, int? classNumber, FileScope scope, NoticeLog notices, CancellationToken cancellation)
    {
        using PeekableStream stream = InputFile.Open(path);
        return FileKinds.Of(stream) switch
        {
            FileKind.CryoSparc => CryoSparcTable.Read(path, classNumber, scope, notices, cancellation),
            FileKind.Text => new(
                StarParticles.Read(new StarReader(new TextInput(stream)), classNumber, cancellation).RequireCatalog(),
                [path]),
            _ => throw new InputException(
                path,
                null,
                "This is a map or a stack of images, which has no poses.",
                "Give the STAR file that lists the particles."),
        };
    }
}
