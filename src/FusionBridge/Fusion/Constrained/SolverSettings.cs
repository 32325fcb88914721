namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// Every constant of the constrained method, which minimises
/// ½ Σ W·|X − Y|² + Σ λ(x̄)·x + γ·TV(x) + ½ rᵀC⁻¹r over x ≥ 0 within the support (docs/method.md).
/// </summary>
/// <remarks>
/// Each says how it was chosen. "Tuned" means for the least error to 20 Å on the "chosen on" cases of
/// benchmarks/fresh_cases.py and benchmarks/pose_cases.py. "By design" means that it follows from the stated reason,
/// and was not searched for.
/// </remarks>
internal sealed record SolverSettings
{
    public static SolverSettings Default { get; } = new();

    // The data term.

    /// <summary>No value is trusted beyond this share of its shell's amplitude, as poses are inexact. Tuned.</summary>
    public double ModelError { get; init; } = 0.015;

    /// <summary>Where the noise is stated that scales λ and γ. By design: the size of a helix's features.</summary>
    public double NoiseResolutionAngstrom { get; init; } = 10;

    /// <summary>Over how many shells the sums' fine core hands over to the rest. By design: no step shows.</summary>
    public double CoreFadeShells { get; init; } = 3;

    // The priors.

    /// <summary>λ in the solvent, in units of a voxel's noise. Tuned.</summary>
    public float SparsityWeight { get; init; } = 1.5f;

    /// <summary>ε of the reweighted L1 norm: λ has halved at this share of the particle's level. Tuned.</summary>
    public float ReweightingOffset { get; init; } = 0.025f;

    /// <summary>
    /// The part of λ that rises with the density, as a ridge penalty does. Sparsity alone would flatten the particle
    /// along the unmeasured direction; the two balance at about a protein's compactness. Tuned.
    /// </summary>
    public float RidgeWeight { get; init; } = 0.032f;

    /// <summary>The Gaussian σ of x̄. By design: it hides atoms and keeps the surface.</summary>
    public double BlurAngstrom { get; init; } = 3;

    /// <summary>
    /// γ over the square of noise over level, in voxels of 3 Å. Where noise rivals the particle, x̄ would otherwise
    /// take it for density. Tuned.
    /// </summary>
    public double VariationPerNoise { get; init; } = 0.13;

    /// <summary>The bounds of γ, in units of a voxel's noise. Tuned.</summary>
    public (double Least, double Most) VariationWeight { get; init; } = (0.04, 0.4);

    // The iteration.

    /// <summary>The penalty ρ of the splitting, over a typical W. It sets the pace, not the solution. Tuned.</summary>
    public double Penalty { get; init; } = 0.11;

    /// <summary>The step size of TV's dual field. By design: just below 1/6, its limit of stability in 3D.</summary>
    public float DualStepSize { get; init; } = 0.15f;

    /// <summary>Iterations between renewals of x̄ and of the residual. By design: a renewal costs several.</summary>
    public int IterationsPerRound { get; init; } = 15;

    /// <summary>Rounds on the coarsest grid, with or without the curve. Tuned.</summary>
    public int CoarseRounds { get; init; } = 16;

    /// <summary>The solution is the mean of this many last rounds. By design: it evens out their ripple.</summary>
    public int AveragedRounds { get; init; } = 3;

    /// <summary>Rounds on each finer grid. By design: they add measured detail, which takes few.</summary>
    public int FineRounds { get; init; } = 2;

    // The grids.

    /// <summary>The voxel on which the gap is filled. By design: a third of the finest scale that matters.</summary>
    public double CoarsePixelAngstrom { get; init; } = 3.3;

    /// <summary>Larger particles get coarser voxels. By design: it bounds the time of the first grid.</summary>
    public double MostCoarseRadiusVoxels { get; init; } = 32;

    /// <summary>The FFT's period on the first grid and on finer ones. By design: above 2, so nothing wraps.</summary>
    public (double Coarse, double Fine) PeriodInRadii { get; init; } = (3, 2.5);

    /// <summary>Particles at most this much finer are solved on their own grid. By design: one costs no more.</summary>
    public double LeastRefinement { get; init; } = 1.4;

    // The support.

    /// <summary>The box and rounds of the solve that finds the support. By design: it needs only the shape.</summary>
    public (int Box, int Rounds) SupportSearch { get; init; } = (40, 3);

    /// <summary>Density above this share of the peak is particle. By design: low, so that weak domains count.</summary>
    public float SupportThreshold { get; init; } = 0.05f;

    /// <summary>Added to the radius found. By design: that solve may fall short along the unmeasured axis.</summary>
    public (double Share, double Angstrom) SupportMargin { get; init; } = (0.15, 6);

    // The curve.

    /// <summary>A factor on the curve's cost, which the priors' own stiffness calls for. Tuned.</summary>
    public double CurveWeight { get; init; } = 6;

    /// <summary>Rounds before the curve acts. By design: the map needs a surface first.</summary>
    public int RoundsBeforeCurve { get; init; } = 2;

    /// <summary>Of Student's t, by which a lasting misfit widens the curve's errors. By design: heavy tails.</summary>
    public double DegreesOfFreedom { get; init; } = 8;

    /// <summary>Rounds for which the map follows the curve before a misfit counts against it. By design.</summary>
    public int BurnInRounds { get; init; } = 5;

    /// <summary>Newton steps on the multipliers μ. By design: each iteration starts from the last one's.</summary>
    public int NewtonSteps { get; init; } = 2;

    /// <summary>
    /// The test of how far the priors decide the map: a factor on <see cref="RidgeWeight"/>, about as much as the best
    /// one differs between molecules, and its rounds. Tuned.
    /// </summary>
    public (double Factor, int Rounds) Sensitivity { get; init; } = (1.4, 5);

    /// <summary>The relative change in that test at which the curve has half of its relevance. Tuned.</summary>
    public double HalfRelevanceChange { get; init; } = 0.04;

    /// <summary>The curve moves the map by at most this many times that change. By design: a prior would.</summary>
    public double MostCurveChange { get; init; } = 1;

    /// <summary>Those changes are measured on all coarser detail. By design: where the curve acts.</summary>
    public double ChangeResolutionAngstrom { get; init; } = 20;
}
