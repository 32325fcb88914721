using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Paper;

/// <summary>The test objects. The paper gives the first in full; the others are drawn after its descriptions.</summary>
internal static class Phantoms
{
    private const double Sigma = 0.12, Spacing = 0.15;

    public static GaussianMixture TwoGaussians { get; } =
        new([new(1, default, new(0.1, 0.3, 0.1)), new(1, default, new(0.05, 0.25, 0.1))]);

    /// <summary>A face of radius 1 in the plane z = 0.</summary>
    public static GaussianMixture Smiley { get; } = Beads(Face());

    /// <summary>That face on ten levels from z = 0 to 1.4, as in the paper.</summary>
    public static GaussianMixture SmileyColumn { get; } =
        Beads(from level in Enumerable.Range(0, 10) from point in Face() select point with { Z = 1.4 * level / 9 });

    /// <summary>
    /// A hollow, egg-shaped robot that faces +z, with one lens, an aerial, two legs and a raised arm.
    /// </summary>
    public static GaussianMixture Minion { get; } = Beads(
    [
        .. Vector3D.EvenDirections(260).Select(u => new Vector3D(0.62 * u.X, 0.95 * u.Y, 0.55 * u.Z)),
        .. Arc(new(0, 0.3, 0.7), 0.27, 0, 360),
        .. Arc(new(0, 0.3, 0.8), 0.27, 0, 360),
        .. Limb(new(0, 0.95, 0), new(-0.2, 1.5, 0)),
        .. Limb(new(0.65, 0, 0), new(1.1, 0.1, 0), new(1.25, 0.75, 0.1)),
        .. Limb(new(-0.65, 0, 0), new(-1.05, -0.2, 0), new(-1.2, -0.7, 0.1)),
        .. Limb(new(0.3, -0.85, 0), new(0.4, -1.5, 0), new(0.5, -1.5, 0.4)),
        .. Limb(new(-0.3, -0.85, 0), new(-0.4, -1.5, 0), new(-0.5, -1.5, 0.4)),
    ]);

    private static GaussianMixture Beads(IEnumerable<Vector3D> centres) =>
        new(centres.Select(centre => Gaussian.Round(1, centre, Sigma)));

    private static IEnumerable<Vector3D> Face() =>
    [
        .. Arc(default, 1, 0, 360),
        .. Arc(default, 0.52, 205, 335),
        .. Arc(new(-0.35, 0.3, 0), 0.07, 0, 360),
        .. Arc(new(0.35, 0.3, 0), 0.07, 0, 360),
    ];

    private static IEnumerable<Vector3D> Arc(Vector3D centre, double radius, double fromDegrees, double toDegrees) =>
        from share in Steps(radius * double.DegreesToRadians(toDegrees - fromDegrees))
        let angle = double.DegreesToRadians(double.Lerp(fromDegrees, toDegrees, share))
        select centre + radius * CircleBasis.DirectionOf(angle);

    /// <summary>Twice as dense as a line, so that it shows beside the body.</summary>
    private static IEnumerable<Vector3D> Limb(params Vector3D[] joints) =>
        from bone in joints.Zip(joints.Skip(1), (start, end) => (Start: start, Along: end - start))
        from share in Steps(2 * bone.Along.Length)
        select bone.Start + share * bone.Along;

    private static IEnumerable<double> Steps(double length)
    {
        int count = (int)Math.Ceiling(length / Spacing);
        return Enumerable.Range(0, count).Select(i => (i + 0.5) / count);
    }
}
