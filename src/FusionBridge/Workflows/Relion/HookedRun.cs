using FusionBridge.Diagnostics;
using FusionBridge.Formats;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Workflows;

/// <summary>
/// The refinement that calls the hook. Its request has no symmetry, and before RELION 4.0.1 no pixel size or diameter,
/// so these come from the files of its last iteration unless the user gives them.
/// </summary>
internal sealed class HookedRun
{
    private readonly RelionJob? _job;
    private readonly FileScope _scope;

    public HookedRun(HookOptions options)
    {
        _scope = options.Scope;
        string path = _scope.Resolve(options.RequestPath);
        Request = ReconstructionRequest.Read(path, _scope);
        _job = Request.RunName is { } name ? RelionJob.TryRead(Path.GetDirectoryName(path)!, _scope, name) : null;
        double pixelSize = options.PixelSizeAngstrom ?? Request.PixelSizeAngstrom ?? _job?.ModelPixelSizeAngstrom
            ?? throw new InputException(
                path,
                null,
                "Neither it nor a model.star beside it states the pixel size.",
                $"Set {Mention.PixelSize}.");
        Grid = ParticleRules.PixelSizeFault(pixelSize) is { } fault
            ? throw new InputException(path, null, fault, $"Check {Mention.PixelSize}.")
            : new MapGrid(Request.BoxSize, pixelSize);
        Symmetry = PointGroup.Parse(options.Symmetry ?? _job?.Symmetry ?? "C1");
        if ((options.DiameterAngstrom ?? Request.DiameterAngstrom ?? _job?.DiameterAngstrom) is { } diameter)
        {
            Support = diameter >= 8 * pixelSize
                ? new Support(Math.Min(diameter, Grid.WidthAngstrom) / 2)
                : throw new InputException(
                    path,
                    null,
                    FormattableString.Invariant($"A diameter of {diameter} Å holds no particle."),
                    $"Give {Mention.Diameter} in Å.");
        }

        ParticlesPath = Request.LastParticlesName is { } last ? Path.Join(Path.GetDirectoryName(path), last) : null;
        InputFiles =
        [
            path, Request.RealPath, Request.ImaginaryPath, Request.WeightPath,
            .. options.CurvePath is { } curve ? [_scope.Resolve(curve)] : Array.Empty<string>(),
        ];
    }

    public ReconstructionRequest Request { get; }

    public MapGrid Grid { get; }

    public PointGroup Symmetry { get; }

    /// <summary>Null where the particle's extent is to be found.</summary>
    public Support? Support { get; }

    public IReadOnlyList<string> InputFiles { get; }

    /// <summary>The table of the iteration before the request's; null for the final map.</summary>
    public string? ParticlesPath { get; }

    public bool PhaseFlipped => _job?.PhaseFlipped == true;

    /// <summary>This half's views as of the last iteration; null before the first has assigned any.</summary>
    public ViewSet? ReadViews(CancellationToken cancellation)
    {
        ParticleCatalog? catalog = _job is null
            ? null
            : ParticleFile.Read(_job.ParticlesPath, null, _scope, new NoticeLog(), cancellation).Catalog;
        Particle[] particles = catalog is { OrientationFault: null }
            ? Array.FindAll(
                catalog.Particles, particle => Request.HalfSet is null || particle.HalfSet == Request.HalfSet)
            : [];
        return particles.Length > 0 ? ViewSet.Of(particles, Symmetry) : null;
    }
}
