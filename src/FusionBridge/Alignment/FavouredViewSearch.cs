using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>
/// A poor refinement also puts good particles into rare views, far out of a local search's reach, where they fill the
/// gap with the wrong image. So such an image is tried in each favoured view too, at every turn in its plane.
/// </summary>
internal static class FavouredViewSearch
{
    /// <summary>A view is rare below this share of the median density.</summary>
    private const double Rare = 0.15;

    /// <summary>In log likelihood. A rare view that is real is precious, so it yields only to a clear case.</summary>
    private const double LeastGain = 10;

    private const int Turns = 24;

    /// <summary>A pose in a favoured view that explains the image better; null if there is none.</summary>
    /// <param name="image">With this particle loaded.</param>
    public static Pose? Find(AlignmentModel model, ImageComparison image, Particle particle, Pose present)
    {
        ViewDensity views = model.References.ViewsFor(particle);
        if (!model.GivenPosesArePoor || views.At(present.ViewDirection()) > Rare * views.Median)
        {
            return null;
        }

        Pose start = views.Favoured.SelectMany(beam => PosesAlong(beam, present)).MaxBy(LogLikelihood);
        PosePosterior found = model.Converge(image, particle, start);

        // Any particle matches the favoured view a little. One that belongs there matches it as well as the rest do.
        return LogLikelihood(found.Pose) - LogLikelihood(present) > LeastGain * model.NoiseFactor
            && model.Junk.IsTypical(found.Match)
            ? found.Pose
            : null;

        double LogLikelihood(Pose pose) => model.References.LogLikelihood(image, particle, pose);
    }

    private static IEnumerable<Pose> PosesAlong(Vector3D beam, Pose shift) =>
        Enumerable.Range(0, Turns).Select(turn => shift with
        {
            RotDegrees = (float)double.RadiansToDegrees(Math.Atan2(beam.Y, beam.X)),
            TiltDegrees = (float)double.RadiansToDegrees(Math.Acos(Math.Clamp(beam.Z, -1, 1))),
            PsiDegrees = 360f * turn / Turns - 180,
        });
}
