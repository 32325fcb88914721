namespace FusionBridge.Fusion.Learned;

/// <summary>Every constant of the learned stage (docs/learned.md).</summary>
/// <remarks>Those marked "as trained" stand in training/ too, and cannot change without training anew.</remarks>
internal static class LearnedSettings
{
    /// <summary>The network's voxel. As trained, from 1.4 to 1.62 Å.</summary>
    public const double VoxelAngstrom = 1.5;

    /// <summary>How often the network proposes a change. As trained.</summary>
    public const int Rounds = 3;

    /// <summary>
    /// The network has no say at resolutions coarser than the first, and its full say from the second. As trained; the
    /// first keeps it clear of the shells that a curve decides.
    /// </summary>
    public const double FirstAngstrom = 22, FullAngstrom = 13;

    /// <summary>The σ of the blur that gives the particle's outline. As trained.</summary>
    public const double OutlineBlurAngstrom = 2;

    /// <summary>
    /// Data that end before this resolution skip the network. By design: they show neither strands nor the turns of
    /// helices, from which it would infer.
    /// </summary>
    public const double CoarsestDataAngstrom = 6;

    /// <summary>So do data that miss a smaller share of directions. By design: that is a cone of 12°.</summary>
    public const double LeastMissingShare = 0.02;

    /// <summary>
    /// The share of the measured voxels that the test hides. By design: a belt several voxels deep, which leaves the
    /// gap much as it was.
    /// </summary>
    public const double HiddenShare = 0.2;

    /// <summary>The width in 1/Å of the bands that are judged apart. By design: nine reach to 3 Å.</summary>
    public const double BandWidth = 0.032;

    /// <summary>
    /// The network is used only if its gain over all bands exceeds the first number of standard errors, and then only
    /// in the bands where it exceeds the second. By design: chance passes the first once in 700 times.
    /// </summary>
    public const double LeastOverallSignificance = 3, LeastBandSignificance = 1.5;

    /// <summary>The network sees where the outline exceeds this share of its level, and a margin. By design.</summary>
    public const float LeastOutline = 0.05f;

    public const int MarginVoxels = 4;
}
