using System.ComponentModel;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Workflows;

/// <summary>
/// Simulates a project with a refinement's faults, runs the real fusion on its files, and scores the particles and each
/// map against the truth.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class DemoWorkflow
{
    private static readonly string[] ProjectFiles = ["particles.star", "particles.mrcs", "saxs.dat", "truth.mrc"];

    public static DemoResult Run(
        string directory,
        bool overwrite,
        IProgress<RunEvent>? progress = null,
        CancellationToken cancellation = default)
    {
        directory = FileScope.Default.Resolve(directory);
        OutputGuard.RequireFree(
            [.. ProjectFiles.Select(name => Path.Combine(directory, name)), .. new FuseFolder(directory).Paths],
            overwrite);
        var project =
            new SimulatedProject { JunkShare = 0.1, TiltFactor = 1.4, PoseErrorDegrees = 4, SignalToNoise = 0.1 };
        project.Write(directory, progress, cancellation);

        var options = new FuseOptions
        {
            ParticlesPath = "particles.star",
            CurvePath = "saxs.dat",
            OutputDirectory = directory,
            Overwrite = overwrite,
            Scope = new FileScope(directory),
        };
        FuseResult result = FuseWorkflow.Run(options, progress, cancellation);
        DensityMap truth = project.Truth();
        DemoScore?[] scores =
            [Score("plain.mrc", result.Plain), Score("em_only.mrc", result.EmOnly), Score("fused.mrc", result.Fused)];
        return new DemoResult(directory, project, [.. scores.OfType<DemoScore>()])
        {
            Given = ScoreParticles(options.ParticlesPath),
            Repaired = result.RefinedParticles is null ? null : ScoreParticles(ParticleStars.RefinedName),
        };

        ParticleScore ScoreParticles(string name)
        {
            using LoadedParticles particles = Bridge.ReadParticles(name, options);
            return ParticleScore.Of(particles.Set, project);
        }

        DemoScore? Score(string name, DensityMap? map) =>
            map is null
                ? null
                : new(name, TruthScore.RelativeError(map, truth, 20), TruthScore.RelativeError(map, truth, 10));
    }
}

public sealed record DemoResult(string Directory, SimulatedProject Project, IReadOnlyList<DemoScore> Scores)
{
    /// <summary>The particles as they went in.</summary>
    public ParticleScore? Given { get; internal init; }

    /// <summary>The particles that the repair kept, with their new poses.</summary>
    public ParticleScore? Repaired { get; internal init; }
}

/// <summary>A map's <see cref="TruthScore.RelativeError"/> at two resolutions.</summary>
public sealed record DemoScore(string Map, double ErrorTo20Angstrom, double ErrorTo10Angstrom);
