using FusionBridge.Numerics;
using FusionBridge.Simulation;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Fusion.Learned;

/// <summary>One project, fused with and without the network when that is first asked for.</summary>
internal sealed class Comparison(SimulatedProject project, FuseOptions? options = null, bool curve = false)
    : IDisposable
{
    private readonly Scratch _folder = new();

    public DensityMap Truth => field ??= project.Truth();

    public FuseResult With => field ??= Fuse(options ?? new());

    public FuseResult Without => field ??= Fuse((options ?? new()) with { NoLearned = true });

    /// <summary>The network's, in <see cref="Protein.ConeCorrelation"/>.</summary>
    public double Gain => Protein.ConeCorrelation(With.EmOnly, Truth) - Protein.ConeCorrelation(Without.EmOnly, Truth);

    public FuseResult Fuse(FuseOptions given)
    {
        if (!File.Exists(_folder["particles.star"]))
        {
            project.Write(_folder.Path);
        }

        // The poses are all but true, and maps that stay in the truth's frame can be compared voxel by voxel.
        string? saxs = curve ? _folder["saxs.dat"] : null;
        return FuseWorkflow.Run(
            given with { ParticlesPath = _folder["particles.star"], CurvePath = saxs, KeepPoses = true });
    }

    public void Dispose() => _folder.Dispose();
}
