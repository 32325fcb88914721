using FusionBridge.Diagnostics;
using FusionBridge.Microscopy;
using MathNet.Numerics.Statistics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Alignment;

/// <summary>What the repair of poses did, as the report tells it.</summary>
/// <param name="Skipped">Why it did nothing, as a clause. All else is then null.</param>
internal sealed record PoseSummary(string? Skipped, PoseChanges? Changes = null, DepthSummary? Depth = null)
{
    public static PoseSummary Of(RepairedPoses poses, ViewSet before, ViewSet after)
    {
        if (poses.Skipped is { } reason)
        {
            return new(reason);
        }

        int[] kept = [.. Enumerable.Range(0, poses.Images.Length).Where(i => poses.Images[i].IsKept)];
        double[] turns = Array.ConvertAll(kept, i => Degrees(Given(i).TurnTo(poses.Images[i].Pose).Length));
        double[] shifts = Array.ConvertAll(kept, i => (double)float.Hypot(
            poses.Images[i].Pose.ShiftXAngstrom - Given(i).ShiftXAngstrom,
            poses.Images[i].Pose.ShiftYAngstrom - Given(i).ShiftYAngstrom));
        int junk = poses.Images.Count(image => image.Verdict == ImageVerdict.Junk);
        var changes = new PoseChanges(
            poses.ResolutionAngstrom,
            poses.Rounds,
            poses.IsRestarted,
            junk,
            (double)junk / poses.Images.Length,
            poses.Errors.PosesAreExact ? 0 : Degrees(Math.Sqrt(poses.Errors.Usual.Tilt)),
            poses.Errors.MisalignedShare,
            Degrees(Math.Sqrt(poses.OwnTiltVariance)),
            turns.Median(),
            turns.Quantile(0.9),
            shifts.Median(),
            kept.Select(i => (double)poses.Images[i].Contrast).PopulationStandardDeviation(),
            Coverage.ViewDensity(before),
            Coverage.ViewDensity(after));
        return new(null, changes, poses.Depth is { } depth ? DepthSummary.Of(depth) : null);

        Pose Given(int i) => poses.Given.Particles.Span[i].Pose;

        static double Degrees(double radians) => double.RadiansToDegrees(radians);
    }

    public string InWords()
    {
        if (Changes is not { } changes)
        {
            return $"The repair of poses was skipped, since {Skipped}";
        }

        string junk = changes.Junk == 0 ? "No junk was found" : $"{Percent(changes.JunkShare)} of the images are junk";
        string moved = changes.MedianTurnDegrees < 0.05
            ? "the poses stay"
            : $"the poses moved by {Number(changes.MedianTurnDegrees, "F1", "°")}";
        return Depth is { Factor: not 1 and var factor }
            ? $"{junk}, {moved}, and the depth is {Number(factor, "F2")} times the refinement's"
            : $"{junk}, and {moved}";
    }
}

/// <param name="GivenErrorDegrees">Of a given tilt, about each axis; 0 if the images show none.</param>
/// <param name="MisalignedShare">Of given poses that are far worse than that.</param>
/// <param name="ImageErrorDegrees">Of a tilt that one image decides by itself, at this resolution.</param>
/// <param name="HighTurnDegrees">Nine tenths of the particles turned by less.</param>
internal sealed record PoseChanges(
    double ResolutionAngstrom,
    int Rounds,
    bool TiltsFoundAnew,
    int Junk,
    double JunkShare,
    double GivenErrorDegrees,
    double MisalignedShare,
    double ImageErrorDegrees,
    double MedianTurnDegrees,
    double HighTurnDegrees,
    double MedianShiftAngstrom,
    double ContrastSpread,
    DirectionMap ViewsBefore,
    DirectionMap ViewsAfter);

/// <summary>Factors on the depth along the favoured view, where 1 is what the given poses imply.</summary>
/// <param name="Factor">What the refined particles and the best map have.</param>
internal sealed record DepthSummary(
    double[] Axis, double Factor, DepthReading Images, DepthReading? Curve, DepthReading Together)
{
    public static DepthSummary Of(DepthEstimate depth) => new(
        [depth.Axis.X, depth.Axis.Y, depth.Axis.Z],
        Math.Exp(depth.Applied),
        DepthReading.Of(depth.Images),
        depth.Curve is { } curve ? DepthReading.Of(curve) : null,
        DepthReading.Of(depth.Together));
}

/// <param name="Error">One standard error.</param>
internal sealed record DepthReading(double Factor, double Error)
{
    public static DepthReading Of(LogFactor log) => new(Math.Exp(log.Value), Math.Exp(log.Value) * log.Error);
}
