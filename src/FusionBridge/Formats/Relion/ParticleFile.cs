namespace FusionBridge.Formats;

/// <summary>The particles of a STAR or a cryoSPARC file, and the files that they were read from.</summary>
internal sealed record ParticleFile(ParticleCatalog Catalog, IReadOnlyList<string> Files)
{
    public bool IsFromCryoSparc { get; init; }

    public static ParticleFile Read(
        string path, int? classNumber, FileScope scope, NoticeLog notices, CancellationToken cancellation)
    {
        using PeekableStream stream = InputFile.Open(path);
        return Read(stream, classNumber, scope, notices, cancellation);
    }

    public static ParticleFile Read(
        PeekableStream stream, int? classNumber, FileScope scope, NoticeLog notices, CancellationToken cancellation)
    {
        string path = stream.Name;
        FileKind kind = FileKinds.Of(stream);
        if (kind is FileKind.Star or FileKind.Text)
        {
            var star = new StarReader(new TextInput(stream));
            return new(StarParticles.Read(star, classNumber, cancellation).RequireCatalog(), [path]);
        }

        using CryoSparcDataset dataset = kind switch
        {
            FileKind.CryoSparc => CryoSparcDataset.Open(path, scope, notices),
            FileKind.CryoSparcGroup => CryoSparcDataset.Open(CryoSparcGroup.Read(new TextInput(stream)), scope),
            _ => throw new InputException(
                path,
                null,
                $"This is {FileKinds.Describe(kind)}, which has no poses.",
                "Give the STAR or cryoSPARC file that lists the particles."),
        };
        return CryoSparcTable.Read(dataset, classNumber, notices, cancellation);
    }
}
