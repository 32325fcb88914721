using FusionBridge.Numerics;

namespace FusionBridge.Microscopy;

/// <summary>RELION's Euler angles and origin. Map point r appears in the image at (A·r)xy − shift.</summary>
public readonly record struct Pose(
    float RotDegrees, float TiltDegrees, float PsiDegrees, float ShiftXAngstrom = 0, float ShiftYAngstrom = 0)
{
    /// <summary>The beam's direction in the map's frame: the normal of this particle's Fourier slice.</summary>
    public Vector3D ViewDirection()
    {
        (double sinRot, double cosRot) = double.SinCosPi(RotDegrees / 180.0);
        (double sinTilt, double cosTilt) = double.SinCosPi(TiltDegrees / 180.0);
        return new(sinTilt * cosRot, sinTilt * sinRot, cosTilt);
    }

    /// <summary>
    /// A = Z(psi)·Y(tilt)·Z(rot). Its rows are the image's x, its y and the beam, in the map's frame.
    /// </summary>
    public Rotation ToRotation() => AboutZ(PsiDegrees) * AboutY(TiltDegrees) * AboutZ(RotDegrees);

    /// <summary>The Euler angles of a matrix A, with no shift.</summary>
    public static Pose FromRotation(Rotation a)
    {
        double sinTilt = double.Hypot(a.Row2.X, a.Row2.Y), tilt = Math.Atan2(sinTilt, a.Row2.Z);

        // Along the z axis only the sum or difference of rot and psi is defined; psi takes it all.
        (double rot, double psi) = sinTilt > 1e-9
            ? (Math.Atan2(a.Row2.Y, a.Row2.X), Math.Atan2(a.Row1.Z, -a.Row0.Z))
            : (0, Math.Atan2(a.Row0.Y, a.Row1.Y));
        return new(Degrees(rot), Degrees(tilt), Degrees(psi));

        static float Degrees(double radians) => (float)double.RadiansToDegrees(radians);
    }

    private static Rotation AboutZ(double degrees)
    {
        (double s, double c) = double.SinCosPi(degrees / 180);
        return new(new(c, s, 0), new(-s, c, 0), new(0, 0, 1));
    }

    private static Rotation AboutY(double degrees)
    {
        (double s, double c) = double.SinCosPi(degrees / 180);
        return new(new(c, 0, -s), new(0, 1, 0), new(s, 0, c));
    }
}
