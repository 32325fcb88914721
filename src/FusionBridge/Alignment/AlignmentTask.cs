using FusionBridge.Microscopy;

namespace FusionBridge.Alignment;

/// <summary>What the repair of poses is given.</summary>
/// <param name="Particles">With their images, and each in a half set.</param>
/// <param name="FinestAngstrom">The finest detail that the run is to use.</param>
internal sealed record AlignmentTask(
    ParticleSet Particles, PointGroup Symmetry, double FinestAngstrom, Func<IReferenceSolver> NewSolver)
{
    public AlignmentSettings Settings { get; init; } = AlignmentSettings.Default;
}
