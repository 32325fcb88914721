using FusionBridge.Diagnostics;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>The outcome of <see cref="PoseRepair"/>.</summary>
/// <param name="Given">The particles as they came.</param>
/// <param name="Images">One for each of them; none if the repair was skipped.</param>
internal sealed record RepairedPoses(ParticleSet Given, AlignedImage[] Images)
{
    /// <summary>Why nothing was done, as a clause; null if it was.</summary>
    public string? Skipped { get; private init; }

    /// <summary>The finest detail that was aligned on.</summary>
    public double ResolutionAngstrom { get; init; }

    public int Rounds { get; init; }

    /// <summary>Whether the given tilts were set aside, and found anew.</summary>
    public bool IsRestarted { get; init; }

    public GivenPoseErrors Errors { get; init; }

    /// <summary>The median error of a tilt that only its image decides, in rad².</summary>
    public double OwnTiltVariance { get; init; }

    /// <summary>Null where the views have no one axis.</summary>
    public DepthEstimate? Depth { get; init; }

    /// <summary>Whether the sums of <see cref="Kept"/> would differ from those of the given particles.</summary>
    public bool ChangesAnything => Images.Index().Any(entry => entry.Item.Verdict == ImageVerdict.Junk
        || entry.Item.AppliedTo(Given.Particles.Span[entry.Index]) != Given.Particles.Span[entry.Index]);

    public static RepairedPoses Unchanged(ParticleSet given, string reason) => new(given, []) { Skipped = reason };

    /// <summary>The particles that are no junk, with their new poses and contrast.</summary>
    public ParticleSet Kept() => Skipped is not null ? Given : Given with
    {
        Particles = Enumerable.Range(0, Images.Length).Where(i => Images[i].IsKept)
            .Select(i => Images[i].AppliedTo(Given.Particles.Span[i])).ToArray(),
    };

    public ViewSet Views(PointGroup symmetry, Workers workers) => ViewSet.Of(Kept().Particles, symmetry, workers);

    /// <summary>The same with the curve's reading of the depth, and the tilts moved if the two together ask.</summary>
    /// <param name="byCurve">Relative to the map of these poses.</param>
    public RepairedPoses WithCurve(LogFactor byCurve, AlignmentSettings settings)
    {
        DepthEstimate depth = Depth! with
        {
            Curve = new(Depth!.Applied + byCurve.Value, double.Hypot(byCurve.Error, settings.MapDepthError)),
        };
        double step = depth.Together.Value - depth.Images.Value;
        bool moves = depth.IsFree
            ? Math.Abs(step) > depth.Together.Error / 2
            : Math.Abs(depth.Together.Value) > settings.DepthSignificance * depth.Together.Error;
        if (!moves || depth.IsDisputed)
        {
            return this with { Depth = depth };
        }

        var change = Distortion.Along(depth.Axis, Math.Exp(depth.Together.Value - depth.Applied));
        return this with
        {
            Images = Array.ConvertAll(Images, image => image with { Pose = change.Apply(image.Pose) }),
            Depth = depth with { Applied = depth.Together.Value },
        };
    }
}

/// <summary>The depth along the favoured view, as the log of a factor on what the given poses imply.</summary>
/// <param name="Applied">What the poses now have.</param>
/// <param name="IsFree">Whether the given depth was found unreliable. Otherwise it stays unless it is refuted.</param>
internal sealed record DepthEstimate(Vector3D Axis, double Applied, bool IsFree, LogFactor Images)
{
    public LogFactor? Curve { get; init; }

    /// <summary>Whether the curve and the images differ by over three standard errors.</summary>
    public bool IsDisputed =>
        Curve is { } curve && Math.Abs(curve.Value - Images.Value) > 3 * double.Hypot(curve.Error, Images.Error);

    public LogFactor Together => Curve is { } curve ? Images.And(curve) : Images;
}

/// <summary>The natural log of a factor, and its standard error.</summary>
internal readonly record struct LogFactor(double Value, double Error)
{
    /// <summary>The weighted mean with an independent estimate.</summary>
    public LogFactor And(LogFactor other)
    {
        double mine = Math.Pow(Error, -2), theirs = Math.Pow(other.Error, -2);
        return new((mine * Value + theirs * other.Value) / (mine + theirs), 1 / Math.Sqrt(mine + theirs));
    }
}
