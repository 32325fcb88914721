namespace FusionBridge.Alignment;

/// <summary>The constants of the repair of poses (docs/poses.md).</summary>
/// <remarks>
/// "Tuned" means for the least error to 20 Å on the "chosen on" cases of benchmarks/pose_cases.py. "By design" means
/// that it follows from the stated reason, and was not searched for.
/// </remarks>
internal sealed record AlignmentSettings
{
    public static AlignmentSettings Default { get; } = new();

    /// <summary>No finer detail is aligned on. Tuned: it beat 10 Å, and leaves finer shells independent.</summary>
    public double ResolutionAngstrom { get; init; } = 8;

    /// <summary>The references' Nyquist over that limit. Tuned: 1.45 gained nothing.</summary>
    public double Oversampling { get; init; } = 1.15;

    /// <summary>Larger particles are aligned at a lower resolution. By design: it bounds the time.</summary>
    public int MostBox { get; init; } = 60;

    /// <summary>How many images the references are made of. By design: it bounds the memory, at 90 MB.</summary>
    public int MostSampled { get; init; } = 6000;

    /// <summary>In each half set. By design: the priors' widths and the share of junk need that many.</summary>
    public int LeastImages { get; init; } = 100;

    /// <summary>A ring counts if one half predicts the other by this many errors. By design: FSC 0.3 or so.</summary>
    public double LeastRingSignificance { get; init; } = 8;

    /// <summary>With fewer rings nothing is aligned. By design: they would show a blob, which has no pose.</summary>
    public int LeastRings { get; init; } = 6;

    /// <summary>Views this much rarer than the median stay out of the first references. By design: junk.</summary>
    public double FirstRoundRarity { get; init; } = 0.05;

    /// <summary>
    /// A factor on the noise's variance while the given poses' errors are fitted. By design: an error in the noise
    /// must not pass for one in the poses.
    /// </summary>
    public double NoiseMargin { get; init; } = 1.15;

    /// <summary>Tuned: 10 gained nothing over 6.</summary>
    public int MostRounds { get; init; } = 7;

    /// <summary>In how many first rounds rare views are searched anew. By design: later ones find few.</summary>
    public int WideSearchRounds { get; init; } = 3;

    /// <summary>Rounds end when the median turn is this share of an image's own error. By design.</summary>
    public double SettledTurn { get; init; } = 0.2;

    /// <summary>The solver's rounds for the first references, and for each later pair. Tuned: 6 equalled 3.</summary>
    public (int First, int Later) SolverRounds { get; init; } = (6, 3);

    /// <summary>Good poses keep their depth unless it is off by this many standard errors. By design.</summary>
    public double DepthSignificance { get; init; } = 3;

    /// <summary>
    /// Given tilts that err by more than this share of their own spread are no evidence of depth. By design: about
    /// where their error alone changes the depth by a tenth.
    /// </summary>
    public double UnreliableTiltShare { get; init; } = 0.3;

    /// <summary>The deviation of the log of such a refinement's depth. By design: 0.7 to 1.4 is usual.</summary>
    public double UnreliableDepthDeviation { get; init; } = 0.4;

    /// <summary>Added to the error of the log of the depth. Measured with true poses on the tuned cases.</summary>
    public double DepthSystematicError { get; init; } = 0.03;

    /// <summary>
    /// The shear that a reference's own faults can feign. Over the median sin² of the tilts it adds to that error, and
    /// rules narrow views. Measured with good poses within 6° to 8°.
    /// </summary>
    public double ShearSystematicError { get; init; } = 0.001;

    /// <summary>
    /// Added to the error of the curve's reading. That is of a map, whose depth the priors bias even under true poses.
    /// Measured: good poses within 6° to 9° give readings that scatter by 0.06.
    /// </summary>
    public double MapDepthError { get; init; } = 0.08;

    /// <summary>The most that the log of the depth moves in a round. By design: the fit is linear.</summary>
    public double LongestDepthStep { get; init; } = 0.3;

    /// <summary>Views with a wider RMS sine of tilt have no axis, and fix the depth themselves. By design.</summary>
    public double MostViewSpread { get; init; } = 0.5;
}
