using FusionBridge.Cluster;
using FusionBridge.Diagnostics;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using static System.FormattableString;

namespace FusionBridge.Workflows;

/// <summary>
/// What the workflows on particles share: checked options, the loaded set, the working grid and progress.
/// </summary>
internal sealed class ParticleRun : IDisposable
{
    private const int MaxThreads = 1024, LeastBox = 16;
    private readonly bool _fusing;
    private readonly MpiSession? _mpi;

    public ParticleRun(
        RunOptions options,
        bool withImages,
        NoticeLog notices,
        IProgress<RunEvent>? progress,
        CancellationToken cancellation)
    {
        Context = new(WorkersFor(options.Threads, cancellation), notices, progress);
        if (options.ResolutionLimitAngstrom is { } limit && !(limit > 0 && double.IsFinite(limit)))
        {
            throw new InputException(
                null,
                null,
                Invariant($"{limit} Å is not a resolution."),
                $"Give {Mention.Resolution} as a positive number.");
        }

        PointGroup? given = options.Symmetry is { } name ? PointGroup.Parse(name) : null;
        _mpi = options.Mpi;
        ReadingWorkers =
            new(options.Threads ?? Math.Max(1, Workers.Threads / (_mpi?.RanksOnThisMachine ?? 1)), cancellation);
        _fusing = options is FuseOptions;
        Loaded = ParticleLoader.Load(options, withImages, notices, cancellation);
        Screen = Loaded.Set.Images is null ? null : new ImageScreen(Loaded.Set, notices);
        Set = Loaded.Set with { Images = Screen };
        Symmetry = given ?? PointGroup.Parse(Loaded.Symmetry ?? "C1");
        Grid = GridFor(options.ResolutionLimitAngstrom);
    }

    public RunContext Context { get; }

    public NoticeLog Notices => Context.Notices;

    public Workers Workers => Context.Workers;

    /// <summary>The threads for backprojection, which all MPI ranks of a machine do at the same time.</summary>
    public Workers ReadingWorkers { get; }

    public LoadedParticles Loaded { get; }

    /// <summary>The loaded particles, whose images come through <see cref="Screen"/>.</summary>
    public ParticleSet Set { get; }

    /// <summary>Null without images.</summary>
    public ImageScreen? Screen { get; }

    /// <summary>With RELION's axes, until <see cref="SymmetryCheck"/> has found those of the data.</summary>
    public PointGroup Symmetry { get; set; }

    public ViewSet Views => field ??= ViewSet.Of(Set.Particles, Symmetry, Workers);

    /// <summary>
    /// The grid on which the work is done: the particles' own, or a coarser one under a resolution limit.
    /// </summary>
    public MapGrid Grid { get; }

    /// <summary>The particles' own grid, on which every map is written.</summary>
    public MapGrid OutputGrid => new(Set.BoxSize, Set.PixelSizeAngstrom);

    /// <summary>The images that were left out so far for holding a NaN or for lying far outside the rest.</summary>
    public int SkippedImages { get; private set; }

    public static Workers WorkersFor(int? threads, CancellationToken cancellation) => threads is < 1 or > MaxThreads
        ? throw new InputException(
            null, null, $"{threads} threads cannot be used.", $"Give {Mention.Threads} from 1 to {MaxThreads}.")
        : new Workers(threads, cancellation);

    /// <summary>Refuses a job that this machine cannot hold, and names a resolution limit with which it can.</summary>
    /// <param name="estimate">The job's size for a working box.</param>
    public void RequireMemory(Func<int, WorkEstimate> estimate)
    {
        int others = (_mpi?.RanksOnThisMachine ?? 1) - 1;
        long needed = Needed(Grid.Size), available = MemoryLimit.Current.Bytes;
        if (needed <= available)
        {
            return;
        }

        int fits = Enumerable.Range(LeastBox, Math.Max(Grid.Size - LeastBox, 0))
            .LastOrDefault(size => LineFft.FastLength(size) == size && Needed(size) <= available);
        double resolution = Math.Ceiling(20 * Grid.WidthAngstrom / (fits - 2)) / 10;
        string remedy = fits == 0
            ? "Give it more memory, or particles extracted in a smaller box."
            : $"Add {Mention.Resolution.Is(resolution)}, or give it more memory.";
        string problem = $"A box of {Set.BoxSize} pixels needs {MemoryLimit.InWords(needed)} of memory, "
            + $"but {MemoryLimit.Current.Statement}.";
        throw new LimitExceededException(
            Set.SourcePath, problem, others > 0 ? $"Start fewer ranks on each machine. Or: {remedy}" : remedy);

        long Needed(int size) => estimate(size).MemoryBytes + others * WorkEstimate.ForReconstruction(
            size, size, Set.Count, false).MemoryBytes;
    }

    /// <summary>The sums of each set, without symmetry, under one progress bar. The caller disposes of them.</summary>
    public FourierSums[] Backproject(string stage, params ParticleSet[] sets)
    {
        Action<double> report = Context.Stage(stage);
        double total = sets.Sum(set => set.Count), done = 0;
        FourierSums[] sums = Array.ConvertAll(sets, _ => _fusing ? FourierSums.WithCore(Grid) : new FourierSums(Grid));
        try
        {
            int skipped = 0;
            for (int i = 0; i < sets.Length; i++)
            {
                ParticleSet share = _mpi?.Deal(sets[i], sums[i]) ?? sets[i];
                double scale = (double)sets[i].Count / share.Count;
                int unusable = Backprojector.Insert(
                    share, sums[i], ReadingWorkers, count => report((done += scale * count) / total));
                skipped += _mpi?.Collect(sums[i], unusable, Workers) ?? unusable;
                _mpi?.Collect(Screen, Workers.Cancellation);
            }

            report(1);
            NoteSkipped(skipped, sets);
            return sums;
        }
        catch
        {
            Array.ForEach(sums, part => part.Dispose());
            throw;
        }
    }

    /// <summary>A volume of the working grid as a map on the particles' grid, with the same projections.</summary>
    public DensityMap ToMap(Volume volume) => Resampling.OnGrid(volume, OutputGrid, Workers);

    public void Dispose() => Loaded.Dispose();

    private MapGrid GridFor(double? resolutionAngstrom)
    {
        MapGrid grid = OutputGrid;
        double wanted = 2 * Math.Ceiling(grid.WidthAngstrom / resolutionAngstrom ?? grid.Size) + 2;
        int size = LineFft.FastLength((int)Math.Clamp(wanted, LeastBox, grid.Size + LeastBox));
        return size < grid.Size ? grid.Resized(size) : grid;
    }

    private void NoteSkipped(int skipped, ParticleSet[] sets)
    {
        if (skipped == sets.Sum(set => set.Count))
        {
            throw new InputException(
                Set.SourcePath, null, "Every image holds NaN or infinite pixels.", "Extract the particles again.");
        }

        if (skipped > 0 && SkippedImages == 0)
        {
            SkippedImageNotice.Give(sets, skipped, Screen!, Loaded.Set.Images!, Notices);
            SkippedImages = skipped;
        }
    }
}
