using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>Where the central slices of a 2D or 3D transform cross each of its shells.</summary>
public sealed class SlicePattern
{
    // A slice as two perpendicular unit vectors in it. A line is a slice with only the points ±First.
    private readonly (Vector3D First, Vector3D Second)[] _slices;
    private readonly Func<double, double> _pointsAt;
    private readonly bool _flat;

    private SlicePattern(IEnumerable<(Vector3D, Vector3D)> slices, Func<double, double> pointsAt, bool flat) =>
        (_slices, _pointsAt, _flat) = ([.. slices], pointsAt, flat);

    /// <summary>2D: lines through the origin at these angles from x towards y.</summary>
    public static SlicePattern Lines(IEnumerable<double> anglesRadians) =>
        new(anglesRadians.Select(angle => (CircleBasis.DirectionOf(angle), default(Vector3D))), _ => 2, flat: true);

    /// <summary>3D: planes with these normals, and the same number of points on every great circle.</summary>
    public static SlicePattern Planes(IEnumerable<Vector3D> normals, int pointsPerCircle)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(pointsPerCircle);
        return new(normals.Select(AxesAcross), _ => pointsPerCircle, flat: false);
    }

    /// <summary>3D: planes with these normals, and ⌈k·r⌉ points on a great circle of radius r.</summary>
    public static SlicePattern PlanesByRadius(IEnumerable<Vector3D> normals, double k)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(k);
        return new(normals.Select(AxesAcross), radius => k * radius, flat: false);
    }

    /// <summary>
    /// The sampled directions on a shell, slice by slice. A slice's points come in opposite pairs, so an odd number
    /// of them is rounded up.
    /// </summary>
    public IReadOnlyList<Vector3D> DirectionsAt(double radius)
    {
        int pairs = PairsAt(radius);
        return
        [
            .. from slice in _slices
               from point in Enumerable.Range(0, 2 * pairs)
               let turn = double.SinCosPi((double)point / pairs)
               select turn.CosPi * slice.First + turn.SinPi * slice.Second,
        ];
    }

    /// <summary>The sampling of <see cref="DirectionsAt"/>, on a circle or on a sphere.</summary>
    public ShellSampling SamplingAt(double radius, ShellOptions? options = null) => _flat
        ? ShellSampling.OnCircle([.. DirectionsAt(radius).Select(u => Math.Atan2(u.Y, u.X))], options)
        : ShellSampling.OnSphere(DirectionsAt(radius), options);

    /// <summary>Shells with the same number of pairs on a slice have the same directions.</summary>
    internal int PairsAt(double radius) => (int)Math.Ceiling(_pointsAt(radius) / 2);

    private static (Vector3D, Vector3D) AxesAcross(Vector3D normal)
    {
        // The image axes of a view with no turn in its plane.
        (double sin, double cos) = Math.SinCos(Math.Atan2(normal.Y, normal.X));
        var level = new Vector3D(-sin, cos, 0);
        return (level.Cross(normal.Normalized()), level);
    }
}
