using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>Makes the corrected maps that images are aligned to.</summary>
internal interface IReferenceSolver
{
    /// <summary>A map of each half's sums, on their grid and with their sign. It may start from the last.</summary>
    /// <param name="halves">Without symmetry. They may be changed.</param>
    /// <returns>Null if the halves are too few to tell their noise.</returns>
    Volume[]? Solve(FourierSums[] halves, Workers workers);
}
