namespace FusionBridge.Numerics;

/// <summary>A point or a direction in double precision.</summary>
public readonly record struct Vector3D(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3D operator -(Vector3D a) => new(-a.X, -a.Y, -a.Z);

    public static Vector3D operator *(double factor, Vector3D a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>Directions spread evenly over the whole sphere, on a Fibonacci spiral.</summary>
    public static Vector3D[] EvenDirections(int count)
    {
        double goldenAngle = Math.PI * (3 - Math.Sqrt(5));
        var directions = new Vector3D[count];
        for (int i = 0; i < count; i++)
        {
            double z = 1 - (2 * i + 1.0) / count, radius = Math.Sqrt(1 - z * z);
            directions[i] = new(radius * Math.Cos(i * goldenAngle), radius * Math.Sin(i * goldenAngle), z);
        }

        return directions;
    }

    public double Dot(Vector3D other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector3D Cross(Vector3D other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    public Vector3D Normalized() => 1 / Length * this;
}
