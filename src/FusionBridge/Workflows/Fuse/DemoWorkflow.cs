using System.ComponentModel;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Workflows;

/// <summary>Simulates a project, runs the real fusion on its files, and scores each map against the truth.</summary>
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
        var project = new SimulatedProject();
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
        return new DemoResult(directory, project, [.. scores.OfType<DemoScore>()]);

        DemoScore? Score(string name, DensityMap? map) =>
            map is null
                ? null
                : new(name, TruthScore.RelativeError(map, truth, 20), TruthScore.RelativeError(map, truth, 10));
    }
}

public sealed record DemoResult(string Directory, SimulatedProject Project, IReadOnlyList<DemoScore> Scores);

/// <summary>A map's <see cref="TruthScore.RelativeError"/> at two resolutions.</summary>
public sealed record DemoScore(string Map, double ErrorTo20Angstrom, double ErrorTo10Angstrom);
