using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>Small changes of a pose, in the terms of <see cref="Unknown"/>.</summary>
internal static class PoseMoves
{
    /// <param name="turn">A rotation vector in the image's frame, in radians.</param>
    public static Pose Moved(this Pose pose, Vector3D turn, double shiftX, double shiftY) =>
        Pose.FromRotation(ByVector(-turn) * pose.ToRotation()) with
        {
            ShiftXAngstrom = (float)(pose.ShiftXAngstrom + shiftX),
            ShiftYAngstrom = (float)(pose.ShiftYAngstrom + shiftY),
        };

    /// <summary>The turn that <see cref="Moved"/> needs to reach another pose.</summary>
    public static Vector3D TurnTo(this Pose pose, Pose other) =>
        VectorOf(pose.ToRotation() * other.ToRotation().Inverse());

    /// <summary>The same shift with other angles.</summary>
    public static Pose With(this Pose pose, Rotation rotation) =>
        Pose.FromRotation(rotation) with { ShiftXAngstrom = pose.ShiftXAngstrom, ShiftYAngstrom = pose.ShiftYAngstrom };

    /// <summary>Two unit vectors at right angles to a third and to each other.</summary>
    public static (Vector3D First, Vector3D Second) Across(Vector3D axis)
    {
        Vector3D first = axis.Cross(Math.Abs(axis.X) < 0.5 ? new(1, 0, 0) : new(0, 1, 0)).Normalized();
        return (first, axis.Cross(first));
    }

    public static Rotation ByVector(Vector3D turn) =>
        turn.Length > 1e-12 ? Rotation.About(turn, turn.Length) : Rotation.Identity;

    /// <summary>The inverse of <see cref="ByVector"/>, for less than half a turn.</summary>
    public static Vector3D VectorOf(Rotation r)
    {
        Vector3D sine = 0.5 * new Vector3D(r.Row2.Y - r.Row1.Z, r.Row0.Z - r.Row2.X, r.Row1.X - r.Row0.Y);
        double angle = Math.Atan2(sine.Length, (r.Row0.X + r.Row1.Y + r.Row2.Z - 1) / 2);
        return sine.Length > 1e-12 ? angle / sine.Length * sine : sine;
    }
}
