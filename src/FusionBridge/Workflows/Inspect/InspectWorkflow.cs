using FusionBridge.Formats;
using FusionBridge.Particles;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>The options of an inspection.</summary>
/// <param name="Path">A STAR, cryoSPARC, MRC or SAXS file, or the folder of a RELION or cryoSPARC job.</param>
public sealed record InspectOptions(string Path)
{
    /// <summary>The first folder in which image paths are looked up.</summary>
    public string? ImageRoot { get; init; }

    /// <summary>Which of a file's measured curves to show, counted from 1; null for the first.</summary>
    public int? CurveNumber { get; init; }

    public FileScope Scope { get; init; } = FileScope.Default;
}

/// <summary>Shows what the readers understand of a file. It changes nothing.</summary>
public static class InspectWorkflow
{
    /// <exception cref="InputException">
    /// The file cannot be read. Particles that are read but unusable are no error.
    /// </exception>
    public static Inspection Run(InspectOptions options, CancellationToken cancellation = default)
    {
        var notices = new NoticeLog();
        string path = options.Scope.Resolve(options.Path);
        (path, RelionJob? job) = JobFolder.Open(path, options.Scope, notices);
        Inspection inspection = Read(path, options, notices, cancellation);
        if (job is not null && inspection is ParticlesInspection particles)
        {
            inspection =
                particles with { Symmetry = job.Symmetry, Diameter = job.DiameterAngstrom, Mask = job.MaskName };
        }

        return inspection with { File = path, Notes = [.. notices.Entries.Select(notice => notice.Text)] };
    }

    private static Inspection Read(
        string path, InspectOptions options, NoticeLog notices, CancellationToken cancellation)
    {
        var run = new FuseOptions { ImageRoot = options.ImageRoot, Scope = options.Scope };
        using PeekableStream stream = InputFile.Open(path);
        switch (FileKinds.Of(stream))
        {
            case FileKind.Mrc:
                return MapInspection.Of(new MrcReader(stream, notices), cancellation);
            case FileKind.Spider:
                notices.Inform("This is a SPIDER stack. Its pixel size is not read.");
                return MapInspection.Of((SpiderStack)ImageStack.Examine(path), cancellation);
            case FileKind.CryoSparc or FileKind.CryoSparcGroup:
                ParticleCatalog catalog = ParticleFile.Read(stream, null, options.Scope, notices, cancellation).Catalog;
                int groups = catalog.Optics.DistinctBy(record => record[OpticsLabel.OpticsGroup]).Count();
                return ParticlesInspection.Of(catalog, run, notices, cancellation) with { OpticsGroups = groups };
            case FileKind.Star:
                StarParticles star = StarParticles.Read(new StarReader(new TextInput(stream)), null, cancellation);
                IReadOnlyList<StarBlock> blocks = star.Blocks;
                return star.Catalog is null && blocks.Count > 0
                    ? new StarInspection { Blocks = blocks }
                    : ParticlesInspection.Of(
                        star.RequireCatalog(), run, notices, cancellation) with
                    { Blocks = blocks };
            default:
                List<CurveTable> curves =
                    SaxsFile.CurvesIn(stream, path, options.Scope, options.CurveNumber is not null);
                return Curve(SaxsFile.Choose(curves, options.CurveNumber ?? 1, path, notices), notices) with
                {
                    Curves = curves.Count,
                };
        }
    }

    private static CurveInspection Curve(RawCurve raw, NoticeLog notices)
    {
        SettledCurve settled = raw.Settle(null, null, notices);
        return new CurveInspection
        {
            Points = raw.RowCount,
            UsablePoints = raw.Points.Count,
            QUnit = settled.Unit == QUnit.InverseAngstrom ? "1/A" : "1/nm",
            QRange = [settled.Curve.Points[0].Q, settled.Curve.Points[^1].Q],
            Rg = settled.Guinier?.RgAngstrom,
        };
    }
}
