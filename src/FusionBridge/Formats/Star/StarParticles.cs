namespace FusionBridge.Formats;

/// <summary>One table of a STAR file: the name of its block, and its rows.</summary>
public sealed record StarBlock(string Name, long Rows);

/// <summary>The tables of a STAR file, and its particles if it has any.</summary>
internal sealed record StarParticles(string Source, IReadOnlyList<StarBlock> Blocks, ParticleCatalog? Catalog)
{
    /// <summary>
    /// Reads the file in one pass. Tables are known by their labels, since programs name their blocks freely.
    /// </summary>
    public static StarParticles Read(StarReader star, int? classNumber, CancellationToken cancellation)
    {
        List<StarBlock> blocks = [];
        ParticleCatalog? catalog = null;
        List<OpticsRecord>? optics = null;
        bool holdsTiltSeries = false;
        while (star.NextTable())
        {
            if (star.Block.StartsWith("images_body_", StringComparison.Ordinal))
            {
                throw star.Error(
                    "This is the result of a multi-body refinement, in which each body has poses of its own.",
                    "A SAXS curve describes the whole particle: give the Refine3D job that this one started from.");
            }

            if (HoldsParticles(star))
            {
                catalog = catalog is null
                    ? ParticleTable.Read(star, classNumber, imagesByRow: false, cancellation)
                    : throw Second("particle");
            }
            else if (HoldsOptics(star))
            {
                optics = optics is null ? OpticsRecord.ReadAll(star) : throw Second("optics");
            }
            else if (star.Find("rlnTomoSubTomosAre2DStacks") is not TableReader.Absent and var column && star.NextRow())
            {
                holdsTiltSeries |= star.Number(column) != 0;
            }

            while (star.NextRow())
            {
                cancellation.ThrowIfCancellationRequested();
            }

            blocks.Add(new StarBlock(star.Block, star.RowsRead));
        }

        catalog = optics is { Count: > 0 } ? catalog?.Join(optics) : catalog;
        return new(star.Source, blocks, holdsTiltSeries && catalog is not null
            ? catalog with { TomographySign = "rlnTomoSubTomosAre2DStacks is set" }
            : catalog);

        InputException Second(string kind) => star.Error(
            $"data_{star.Block} is a second {kind} table.",
            "Join STAR files with RELION's \"Join star files\" job, not end to end.");
    }

    public ParticleCatalog RequireCatalog()
    {
        string kind = Blocks.Select(block => KindOf(block.Name)).OfType<string>().FirstOrDefault() is { } known
            ? $"This is a RELION {known} file, which lists no particles."
            : Blocks.Count == 0 ? "It holds no table." : "None of its tables lists particles.";
        return Catalog
            ?? throw new InputException(Source, null, kind, "Give a refinement's run_data.star, or its job folder.");
    }

    private static string? KindOf(string block) => block switch
    {
        "model_general" => "model",
        "optimiser_general" => "optimiser",
        "sampling_general" => "sampling",
        "guinier" => "postprocessing",
        "coordinate_files" => "picking",
        "global_shift" => "motion correction",
        "pipeline_general" => "pipeline",
        "micrographs" or "movies" or "job" => block,
        _ => null,
    };

    public static bool HoldsParticles(StarReader star) =>
        star.Block == "particles"
        || star.Has("rlnImageName")
        || star.Has("rlnCoordinateX")
        || (star.Has("rlnAngleRot") && star.Has("rlnAngleTilt") && star.Has("rlnAnglePsi"));

    private static bool HoldsOptics(StarReader star) =>
        star.Block == "optics" || (star.Has("rlnOpticsGroup") && star.Has("rlnImagePixelSize"));
}
