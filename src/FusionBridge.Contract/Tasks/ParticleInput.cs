using FusionBridge.Contract.V1;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Workflows;
using Array = FusionBridge.Contract.V1.Array;

namespace FusionBridge.Contract.Tasks;

/// <summary>A task's particles, joined to the rest of its options.</summary>
internal sealed class ParticleInput<TOptions>(V1.Particles? given, TOptions others, ArrayReader arrays)
    where TOptions : RunOptions
{
    private readonly V1.Particles _particles = given ?? new();

    /// <summary>Work that runs a workflow on these particles.</summary>
    public Work Into(
        Func<TOptions, IProgress<RunEvent>, CancellationToken, WorkResult> run,
        Func<TOptions, CancellationToken, WorkEstimate> estimate) => new(
            _particles.Path,
            (progress, cancellation) => Use(options => run(options, progress, cancellation), progress, cancellation),
            cancellation =>
            {
                WorkEstimate size = Use(options => estimate(options, cancellation), progress: null, cancellation);
                return new Cost(size.MemoryBytes, size.BoxSize, size.Particles);
            });

    /// <summary>The files that the particles are read from.</summary>
    public IReadOnlyList<string> ListFiles(CancellationToken cancellation) => Use(
        options =>
        {
            bool withImages = options is not FuseOptions { HalfMaps: not null };
            using LoadedParticles loaded = ParticleLoader.Load(options, withImages, new NoticeLog(), cancellation);
            return loaded.InputFiles;
        },
        progress: null,
        cancellation);

    /// <summary>
    /// A table is read anew for each use, so that a job holds neither it nor open stacks while it waits.
    /// </summary>
    private T Use<T>(Func<TOptions, T> use, IProgress<RunEvent>? progress, CancellationToken cancellation)
    {
        TOptions options = others with { ParticlesPath = _particles.HasPath ? _particles.Path : null };
        if (_particles.Table is not { } table)
        {
            return use(options);
        }

        var tables = new ParticleTables(Columns(table.Particles), Columns(table.Optics))
        {
            Images = table.Images is null ? null : arrays.Images(table.Images),
        };
        options = tables.Into(options, new NoticeLog(progress), cancellation);
        using IImageSource? images = options.Particles!.Images;
        return use(options);
    }

    private ColumnTable Columns(IDictionary<string, Array> columns)
    {
        // A map arrives in any order, and a message about two columns should not depend on it.
        var table = new ColumnTable();
        foreach ((string label, Array values) in columns.OrderBy(column => column.Key, StringComparer.Ordinal))
        {
            _ = values.Type == ElementType.Text
                ? table.Add(label, arrays.Text(label, values))
                : table.Add(label, arrays.Numbers(label, values));
        }

        return table;
    }
}
