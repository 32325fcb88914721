using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;

namespace FusionBridge.Fusion.Constrained;

/// <summary>All that a solver knows of the images.</summary>
/// <param name="Sums">With symmetry applied, and with the particle positive.</param>
internal sealed record SolverInput(FourierSums Sums, ShellStatistics Statistics, PointGroup Symmetry)
{
    public SolverSettings Settings { get; init; } = SolverSettings.Default;
}
