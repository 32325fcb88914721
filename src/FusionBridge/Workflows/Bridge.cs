using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>The short way in for a C# program: read particles and a curve, fuse them, and write a map.</summary>
/// <remarks>
/// Every method throws <see cref="InputException"/> for what the user can mend. Warnings, such as a guessed unit, go to
/// <c>progress</c>. To go from files to a folder in one call, use <see cref="FuseWorkflow"/>.
/// </remarks>
public static class Bridge
{
    /// <summary>Reads the metadata and opens the stacks. Images are read only when they are fused.</summary>
    /// <param name="path">A STAR file, a cryoSPARC .cs file, or a job's folder.</param>
    /// <param name="options">For those that act on reading, such as the class and the pixel size.</param>
    public static LoadedParticles ReadParticles(
        string path, FuseOptions? options = null, IProgress<RunEvent>? progress = null) =>
        ParticleLoader.Load((options ?? new()) with { ParticlesPath = path }, withImages: true, new(progress));

    /// <summary>Reads a SAXS curve, with q converted to 1/Å.</summary>
    /// <param name="unit">The file's unit of q. Null takes the one that it states, or else the likelier one.</param>
    /// <param name="number">Which of the file's measured curves, counted from 1, if it has several.</param>
    public static SaxsCurve ReadCurve(
        string path, QUnit? unit = null, IProgress<RunEvent>? progress = null, int? number = null)
    {
        var notices = new NoticeLog(progress);
        return SaxsFile.Read(path, FileScope.Default, notices, number).Settle(unit, null, notices).Curve;
    }

    /// <summary>Corrects the particles' map, with their job's symmetry, diameter and mask.</summary>
    /// <param name="curve">Null for the correction from the images alone.</param>
    /// <param name="options">Any others, which come before the job's. Nothing is written unless they ask.</param>
    public static FuseResult Fuse(
        LoadedParticles particles,
        SaxsCurve? curve = null,
        FuseOptions? options = null,
        IProgress<RunEvent>? progress = null,
        CancellationToken cancellation = default)
    {
        options ??= new();
        if (options is { MaskPath: null, DiameterAngstrom: null })
        {
            options = options with { MaskPath = particles.MaskPath, DiameterAngstrom = particles.DiameterAngstrom };
        }

        if (curve is not null)
        {
            options = options with { Curve = Columns(curve.Points), CurveUnit = QUnit.InverseAngstrom };
        }

        ParticleSet set = particles.HasGivenHalfSets ? particles.Set : WithoutHalfSets(particles.Set);
        return FuseWorkflow.Run(
            options with
            {
                Particles = set,
                Tables = particles.Tables is { } tables ? (tables, set.Particles) : null,
                Symmetry = options.Symmetry ?? particles.Symmetry,
                ClassNumber = null,
            },
            progress,
            cancellation);
    }

    /// <summary>Writes an MRC file, whole or not at all.</summary>
    public static void WriteMap(string path, DensityMap map, bool overwrite = false)
    {
        path = FileScope.Default.Resolve(path);
        OutputGuard.RequireFree([path], overwrite);
        AtomicFile.Write(path, stream => MrcFile.Write(stream, map));
    }

    private static CurveColumns Columns(IReadOnlyList<SaxsPoint> points) =>
        new([.. points.Select(p => p.Q)], [.. points.Select(p => p.Intensity)], [.. points.Select(p => p.Error)]);

    /// <summary>Halves that were drawn on reading must not pass for a refinement's.</summary>
    private static ParticleSet WithoutHalfSets(ParticleSet set) =>
        set with { Particles = Array.ConvertAll(set.Particles.ToArray(), particle => particle with { HalfSet = 0 }) };
}
