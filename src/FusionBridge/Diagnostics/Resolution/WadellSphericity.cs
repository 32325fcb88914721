using FusionBridge.Numerics;

namespace FusionBridge.Diagnostics;

/// <summary>How round a surface is that has one radius in each direction, the same in opposite ones.</summary>
internal static class WadellSphericity
{
    // Steps of 7.5°, fine beside cones that are 40° wide.
    private const int Rings = 12, Meridians = 48;

    /// <summary>Wadell's π^⅓·(6V)^⅔ / A, which is 1 for a ball and less for any other body.</summary>
    public static double Of(Func<Vector3D, double> radius, Workers workers)
    {
        var surface = new Vector3D[(Rings + 1) * Meridians];
        workers.For(surface.Length, i =>
        {
            (double sinTilt, double cosTilt) = double.SinCosPi(0.5 * (i / Meridians) / Rings);
            (double sinTurn, double cosTurn) = double.SinCosPi(2.0 * (i % Meridians) / Meridians);
            var direction = new Vector3D(sinTilt * cosTurn, sinTilt * sinTurn, cosTilt);
            surface[i] = radius(direction) * direction;
        });

        // Triangles cover the upper half, and each counts for its mirror image too.
        double volume = 0, area = 0;
        for (int i = 0; i < Rings * Meridians; i++)
        {
            int beside = i - i % Meridians + (i + 1) % Meridians;
            Add(surface[i], surface[i + Meridians], surface[beside + Meridians]);
            Add(surface[i], surface[beside + Meridians], surface[beside]);
        }

        return Math.Cbrt(Math.PI * Math.Pow(6 * volume, 2)) / area;

        void Add(Vector3D a, Vector3D b, Vector3D c)
        {
            volume += Math.Abs(a.Dot(b.Cross(c))) / 3;
            area += (b - a).Cross(c - a).Length;
        }
    }
}
