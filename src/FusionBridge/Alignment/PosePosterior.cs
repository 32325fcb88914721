using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>What is known of one image after a step of Gauss and Newton's method.</summary>
/// <remarks>
/// How common each view is does not enter the pose. It would draw all tilts towards the favoured view, and so deepen
/// the map anew in every round.
/// </remarks>
/// <param name="TiltVariance">About each axis, in rad².</param>
/// <param name="Contrast">As a multiple of the images' mean contrast.</param>
/// <param name="Match">What tells whether the image is junk.</param>
/// <param name="Shear">What it says of the depth.</param>
internal readonly record struct PosePosterior(
    Pose Pose, double TiltVariance, double Contrast, ContrastEvidence Match, ShearEvidence Shear)
{
    /// <summary>About 7°. Further than this the slice is far from linear in the angles.</summary>
    private const double LongestTurn = 0.12;

    private const double LongestShiftAngstrom = 3;

    /// <summary>A step below this, in radians or Å, is none: the pose keeps its digits.</summary>
    private const double ShortestStep = 1e-5;

    public static PosePosterior Of(in ImageFit fit, GivenPoseErrors errors, double noiseFactor, ViewDensity views)
    {
        ImageSolution found = errors.Solve(fit, noiseFactor);
        var turn = new Vector3D(found.Step(Unknown.TiltX), found.Step(Unknown.TiltY), found.Step(Unknown.InPlane));
        (double x, double y) = (found.Step(Unknown.ShiftX), found.Step(Unknown.ShiftY));
        double shift = double.Hypot(x, y);
        double share = 1 / Math.Max(1, Math.Max(turn.Length / LongestTurn, shift / LongestShiftAngstrom));
        Pose pose =
            Math.Max(turn.Length, shift) > ShortestStep ? fit.At.Moved(share * turn, share * x, share * y) : fit.At;
        return new(
            pose,
            found.TiltVariance,
            1 + found.Step(Unknown.Contrast),
            ContrastEvidence.Of(fit, noiseFactor, views.At(pose.ViewDirection())),
            found.Shear);
    }
}
