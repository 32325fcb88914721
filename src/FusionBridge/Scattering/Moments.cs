using FusionBridge.Numerics;

namespace FusionBridge.Scattering;

/// <summary>How a density spreads about its centre of mass: the rows of its covariance matrix, in Å².</summary>
internal readonly record struct Moments(Vector3D X, Vector3D Y, Vector3D Z)
{
    public double RgAngstrom => Math.Sqrt(X.X + Y.Y + Z.Z);

    public static Moments Of(DensityMap map)
    {
        double mass = 0;
        Vector3D first = default, xx = default, yy = default, zz = default;
        for (int i = 0, n = map.Size; i < map.Volume.Data.Length; i++)
        {
            if (map.Volume.Data[i] is not 0 and float density)
            {
                Vector3D r = map.PixelSizeAngstrom * new Vector3D(i % n, i / n % n, i / n / n), weighted = density * r;
                mass += density;
                first += weighted;
                (xx, yy, zz) = (xx + r.X * weighted, yy + r.Y * weighted, zz + r.Z * weighted);
            }
        }

        Vector3D mean = 1 / mass * first;
        return new(1 / mass * xx - mean.X * mean, 1 / mass * yy - mean.Y * mean, 1 / mass * zz - mean.Z * mean);
    }

    /// <summary>The variance of position along a unit vector.</summary>
    public double Along(Vector3D u) => u.Dot(new Vector3D(X.Dot(u), Y.Dot(u), Z.Dot(u)));
}
