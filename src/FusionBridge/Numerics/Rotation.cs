namespace FusionBridge.Numerics;

/// <summary>A rotation matrix, by rows.</summary>
public readonly record struct Rotation(Vector3D Row0, Vector3D Row1, Vector3D Row2)
{
    public static Rotation Identity { get; } = new(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1));

    public static Vector3D operator *(Rotation a, Vector3D v) => new(a.Row0.Dot(v), a.Row1.Dot(v), a.Row2.Dot(v));

    public static Rotation operator *(Rotation a, Rotation b)
    {
        Rotation columns = b.Inverse();
        return new(columns * a.Row0, columns * a.Row1, columns * a.Row2);
    }

    /// <summary>Turns points counter-clockwise about an axis, as seen from its tip.</summary>
    public static Rotation About(Vector3D axis, double radians)
    {
        Vector3D n = axis.Normalized();
        (double sin, double cos) = Math.SinCos(radians);
        return new Rotation(Turn(Identity.Row0), Turn(Identity.Row1), Turn(Identity.Row2)).Inverse();

        Vector3D Turn(Vector3D v) => cos * v + sin * n.Cross(v) + (1 - cos) * n.Dot(v) * n;
    }

    public Rotation Inverse() =>
        new(new(Row0.X, Row1.X, Row2.X), new(Row0.Y, Row1.Y, Row2.Y), new(Row0.Z, Row1.Z, Row2.Z));
}
