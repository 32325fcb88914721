using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>All that a sample of the images has taught. With it any image is aligned and judged by itself.</summary>
/// <param name="NoiseFactor">
/// By which the noise over the particle exceeds the rings' mean. Neighbours lower it, and a poor reference raises it.
/// </param>
/// <param name="OwnTiltVariance">The median error of a tilt that only its image decides, in rad².</param>
internal sealed record AlignmentModel(
    HalfReferences References, double NoiseFactor, double OwnTiltVariance, GivenPoseErrors Errors, JunkModel Junk)
{
    private const int MostSteps = 4;

    /// <summary>The given poses are worse than what each image gives by itself.</summary>
    public bool GivenPosesArePoor => Errors.Usual.Tilt > OwnTiltVariance;

    /// <summary>Whether <see cref="Align"/> would leave every usable image as it is.</summary>
    public bool ChangesNothing => Errors == new GivenPoseErrors(PosePrior.Exact, 0) && Junk.Share == 0;

    public PosePosterior Posterior(in ImageFit fit, in Particle particle) =>
        PosePosterior.Of(fit, Errors, NoiseFactor, References.ViewsFor(particle));

    public AlignedImage Align(ImageComparison image, in Particle particle, Pose given)
    {
        if (!image.Load(particle))
        {
            return new(particle.Pose, 1, ImageVerdict.Unusable);
        }

        PosePosterior local = Converge(image, particle, given);
        Pose? far = FavouredViewSearch.Find(this, image, particle, local.Pose);
        return AlignedImage.Of(far is null ? local : Converge(image, particle, far.Value), Junk);
    }

    /// <summary>Gauss and Newton's method from a pose, until a step is within the image's own error.</summary>
    /// <param name="image">With this particle loaded.</param>
    public PosePosterior Converge(ImageComparison image, in Particle particle, Pose given)
    {
        Pose at = given;
        for (int step = 1; ; step++)
        {
            PosePosterior posterior = Posterior(References.Linearise(image, particle, at, given), particle);
            Vector3D turn = at.TurnTo(posterior.Pose);
            if (step == MostSteps || turn.Dot(turn) < OwnTiltVariance)
            {
                return posterior;
            }

            at = posterior.Pose;
        }
    }
}
