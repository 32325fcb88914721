using System.ComponentModel;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Particles;

namespace FusionBridge.Workflows;

/// <summary>Brings particles from a file, a job's folder or memory into one checked form.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ParticleLoader
{
    /// <param name="withImages">False where only poses and CTFs are wanted: then no stack need exist.</param>
    /// <exception cref="InputException">The particles cannot be reconstructed; the message says why.</exception>
    public static LoadedParticles Load(
        RunOptions options, bool withImages, NoticeLog notices, CancellationToken cancellation = default)
    {
        if (options.PixelSizeAngstrom is { } pixelSize && ParticleRules.PixelSizeFault(pixelSize) is { } fault)
        {
            throw new InputException(null, null, fault, $"Check {Mention.PixelSize}.");
        }

        return (options.ParticlesPath, options.Particles) switch
        {
            ({ } path, null) => FromPath(options.Scope.Resolve(path), options, withImages, notices, cancellation),
            (null, { } set) => FromMemory(set, options, withImages, notices),
            _ => throw new InputException(
                null, null, "Particles are needed, from one source.", "Give either a path or a set in memory."),
        };
    }

    /// <summary>
    /// Joins a catalog to its stacks, or to images that are described by <paramref name="geometry"/>.
    /// </summary>
    internal static (ParticleSet Set, ImageCopies Copies, List<string> Files) Assemble(
        ParticleCatalog catalog,
        RunOptions options,
        bool openStacks,
        ImageGeometry? geometry,
        NoticeLog notices,
        CancellationToken cancellation)
    {
        ParticleSetBuilder.RequireUsable(catalog, options.ClassNumber);
        var paths = new ProjectPaths(options.Scope, catalog.Source, options.ImageRoot);
        ImageStack[]? stacks = openStacks ? StackFinder.Find(catalog, paths, notices, cancellation) : null;
        var optics = new OpticsBuilder(catalog, options.PixelSizeAngstrom, paths, notices);
        ParticleSet set = ParticleSetBuilder.Build(
            catalog, optics, stack => stacks is null ? geometry : stacks[stack].Geometry, notices);
        IEnumerable<string> files = stacks?.Select(stack => FileScope.FollowLinks(stack.Path))
            ?? catalog.Stacks.Select(stack => paths.Identify(stack.Path));
        set = set with { Images = stacks is null ? null : new StackImageSource(stacks) };
        return (set, ImageCopies.Among(catalog, files), optics.Files);
    }

    private static LoadedParticles FromMemory(ParticleSet set, RunOptions options, bool withImages, NoticeLog notices)
    {
        if (options.ClassNumber is not null)
        {
            throw new InputException(
                null, null, "A set in memory has no classes to choose from.", "Give only the particles of that class.");
        }

        if (withImages && set.Images is null)
        {
            throw new InputException(null, null, "The particles have no images.", "Give their images, or half maps.");
        }

        ParticlePreparation.Validate(set);

        // Without images, the addresses of a set that a program made may mean nothing.
        ImageCopies copies = options.Copies is var (found, rows) && rows.Equals(set.Particles) ? found
            : set.Images is null ? ImageCopies.None
            : ImageCopies.Among(set.Particles.Span);
        (set, bool givenHalves) =
            ParticlePreparation.Apply(set, set.Particles.ToArray(), copies, Overrides(options), notices);
        return new LoadedParticles
        {
            Set = set,
            InputFiles = [.. StackFiles(set)],
            HasGivenHalfSets = givenHalves,
            Tables = options.Tables is var (tables, own) && own.Equals(options.Particles!.Particles) ? tables : null,
        };
    }

    private static LoadedParticles FromPath(
        string path, RunOptions options, bool withImages, NoticeLog notices, CancellationToken cancellation)
    {
        (string particles, RelionJob? job) = JobFolder.Open(path, options.Scope, notices);
        ParticleFile file = ParticleFile.Read(particles, options.ClassNumber, options.Scope, notices, cancellation);
        ParticleCatalog catalog = file.Catalog;
        ParticleSetBuilder.RequireUsable(catalog, options.ClassNumber);
        JobSettings.RequireOneClass(isJob: particles != path, catalog, options, notices);
        string? mask = JobSettings.FindMask(job, options, notices);
        JobSettings.Announce(job, particles, mask, options, notices);

        ImageGeometry? geometry = withImages ? null : HalfMapGeometry(catalog, options);
        (ParticleSet set, ImageCopies copies, List<string> mtfFiles) =
            Assemble(catalog, options, withImages, geometry, notices, cancellation);
        SourceTables? tables = file.IsFromCryoSparc || !SourceTables.CanReadAgain(particles)
            ? null
            : new(() => SourceTables.InStarFile(particles), catalog, options.ClassNumber, set);
        options = options with { PhaseFlipped = options.PhaseFlipped || job?.PhaseFlipped == true };
        (set, bool givenHalves) =
            ParticlePreparation.Apply(set, catalog.Particles, copies, Overrides(options), notices);
        RelionJob? mapsJob = options is FuseOptions { HalfMaps.First: var half } fuse
            ? RelionJob.OfHalfMap(fuse.NameOfMap(half), options.Scope)
            : null;
        string?[] jobFiles =
            [.. job?.Files ?? [], .. mapsJob?.Files ?? [], mask, job?.HalfMaps?.First, job?.HalfMaps?.Second];
        return new LoadedParticles
        {
            Set = set,
            OwnedImages = set.Images,
            InputFiles = [.. file.Files, .. jobFiles.OfType<string>(), .. mtfFiles, .. StackFiles(set)],
            HasGivenHalfSets = givenHalves,
            Symmetry = job?.Symmetry,
            Tables = tables,
            IsFromCryoSparc = file.IsFromCryoSparc,
            DiameterAngstrom = job?.DiameterAngstrom,
            MaskPath = mask,
            HalfMaps = job?.HalfMaps is var (first, second) ? new HalfMapPaths(first, second) : null,
        };
    }

    /// <summary>Before RELION 3.1 only the stacks told the box. With none to read, the half maps tell it.</summary>
    internal static ImageGeometry? HalfMapGeometry(ParticleCatalog catalog, RunOptions options)
    {
        if (options is not FuseOptions { HalfMaps.First: var half } fusing
            || catalog.Optics.All(group => group[OpticsLabel.ImageSize] is not null))
        {
            return null;
        }

        if (fusing.IsInMemory(half))
        {
            return new ImageGeometry(half, fusing.ShapeOfMap(half)[0]);
        }

        MrcHeader header = MrcFile.ReadHeader(options.Scope.Resolve(half));
        return new ImageGeometry(half, header.Columns, header.VoxelSizeAngstrom.X);
    }

    internal static ParticleOverrides Overrides(RunOptions options) =>
        new(options.PixelSizeAngstrom, options.PhaseFlipped, KeepsLoneHalf: options is ReconstructOptions);

    internal static IEnumerable<string> StackFiles(ParticleSet set) =>
        (set.Images as StackImageSource)?.Stacks.Select(stack => stack.Path) ?? [];
}
