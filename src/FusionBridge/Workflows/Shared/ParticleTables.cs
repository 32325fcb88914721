using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Particles;

namespace FusionBridge.Workflows;

/// <summary>Particles as columns with RELION's labels. They are understood exactly as a STAR file's are.</summary>
/// <param name="Particles">A row for each particle. It may hold the optics' columns too, as before RELION 3.1.</param>
/// <param name="Optics">The optics table, joined on rlnOpticsGroup.</param>
public sealed record ParticleTables(ColumnTable Particles, ColumnTable? Optics = null)
{
    /// <summary>An image for each row. Without them, rlnImageName names the stacks.</summary>
    public RowImages? Images { get; init; }

    /// <summary>
    /// The options with these particles in place of a path. They supply the class, the image root and the scope.
    /// Whoever calls this disposes of the result's <c>Particles.Images</c>.
    /// </summary>
    public TOptions Into<TOptions>(TOptions options, NoticeLog notices, CancellationToken cancellation = default)
        where TOptions : RunOptions
    {
        if (Images is not null && Images.Count != Particles.RowCount)
        {
            throw new InputException(
                null,
                null,
                $"There are {Images.Count} images for {Particles.RowCount} particles.",
                "Give one image for each row.");
        }

        ParticleCatalog catalog =
            ParticleTable.Read(Particles.Read("particle row"), options.ClassNumber, Images is not null, cancellation);
        catalog = Optics is { RowCount: > 0 } ? catalog.Join(OpticsRecord.ReadAll(Optics.Read("optics row"))) : catalog;
        ImageGeometry? geometry = Images is null
            ? ParticleLoader.HalfMapGeometry(catalog, options)
            : new("the array", Images.BoxSize);
        bool opensStacks = Images is null && options is not FuseOptions { HalfMaps: not null };
        (ParticleSet set, ImageCopies copies, _) =
            ParticleLoader.Assemble(catalog, options, opensStacks, geometry, notices, cancellation);
        set = set with { Images = Images?.Source ?? set.Images };
        var tables = new SourceTables(Read, catalog, options.ClassNumber, set);
        options = options with { ParticlesPath = null, ClassNumber = null, Tables = (tables, set.Particles) };
        return options with { Particles = set, Copies = (copies, set.Particles) };
    }

    private IEnumerable<SourceTable> Read()
    {
        if (Optics is { RowCount: > 0 })
        {
            yield return new("optics", Optics.Read("optics row"), HoldsParticles: false);
        }

        yield return new("particles", Particles.Read("particle row"), HoldsParticles: true);
    }
}

/// <summary>Square images in memory: the one for row i is at the address (0, i).</summary>
public sealed record RowImages(IImageSource Source, int Count, int BoxSize);
