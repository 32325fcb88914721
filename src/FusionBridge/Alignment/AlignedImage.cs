using FusionBridge.Microscopy;

namespace FusionBridge.Alignment;

/// <summary>The outcome for one image.</summary>
/// <param name="Contrast">A factor on its CTF's scale.</param>
internal readonly record struct AlignedImage(Pose Pose, float Contrast, ImageVerdict Verdict)
{
    /// <summary>No particle that is kept weighs less, or much more, than the others.</summary>
    private const double LeastContrast = 0.3, MostContrast = 2;

    public bool IsKept => Verdict == ImageVerdict.Particle;

    public static AlignedImage Of(in PosePosterior posterior, JunkModel junk) => new(
        posterior.Pose,
        (float)Math.Round(Math.Clamp(posterior.Contrast, LeastContrast, MostContrast), 4),
        junk.IsJunk(posterior.Match) ? ImageVerdict.Junk : ImageVerdict.Particle);

    public Particle AppliedTo(in Particle particle) =>
        particle with { Pose = Pose, Ctf = particle.Ctf with { Scale = particle.Ctf.Scale * Contrast } };
}

internal enum ImageVerdict : byte
{
    Particle,
    Junk,

    /// <summary>Left out of every map, as for a NaN.</summary>
    Unusable,
}
