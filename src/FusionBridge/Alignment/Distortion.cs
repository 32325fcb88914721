using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>
/// A linear map of Fourier space. Near one view, a map that is stretched or sheared along the beam gives almost the
/// same images at other tilts: the bas-relief ambiguity. This takes poses from one such solution to another.
/// </summary>
internal readonly record struct Distortion(Vector3D X, Vector3D Y, Vector3D Z)
{
    public static Distortion None { get; } = new(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1));

    /// <summary>Makes the map deeper by a factor, which divides the tangent of each tilt from the axis by it.</summary>
    /// <param name="shear">At right angles to the axis.</param>
    public static Distortion Along(Vector3D axis, double depthFactor, Vector3D shear = default)
    {
        return new(Image(None.X), Image(None.Y), Image(None.Z));

        Vector3D Image(Vector3D k) => k + (1 / depthFactor - 1) * k.Dot(axis) * axis
            - k.Dot(shear) * axis - k.Dot(axis) * shear;
    }

    /// <summary>The pose whose slice is the image of this one's, with as little turn in its plane as can be.</summary>
    public Pose Apply(Pose pose)
    {
        if (this == None)
        {
            return pose;
        }

        (Vector3D x, Vector3D y, _) = pose.ToRotation();
        (x, y) = (Map(x), Map(y));
        Vector3D beam = x.Cross(y).Normalized();
        x = (x + y.Cross(beam)).Normalized();
        return pose.With(new Rotation(x, beam.Cross(x), beam));
    }

    public Distortion Then(Distortion next) => new(next.Map(X), next.Map(Y), next.Map(Z));

    private Vector3D Map(Vector3D k) => k.X * X + k.Y * Y + k.Z * Z;
}
