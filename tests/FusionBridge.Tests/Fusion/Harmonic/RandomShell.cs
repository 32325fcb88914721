using System.Numerics;
using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;

namespace FusionBridge.Tests.Fusion.Harmonic;

/// <summary>Random values in a few random directions, with more power than they need.</summary>
internal sealed record RandomShell(bool OnSphere, Vector3D[] Directions, Complex[] Values, double Intensity)
{
    public static RandomShell From(int seed, bool onSphere)
    {
        var random = new Random(seed);
        int count = random.Next(1, onSphere ? 30 : 9);

        // One angle in each sector of the half circle: random values at angles that nearly meet have no sane fit.
        Vector3D[] directions =
        [
            .. Enumerable.Range(0, count).Select(i => onSphere
                ? new Vector3D(Signed(), Signed(), Signed()).Normalized()
                : CircleBasis.DirectionOf(Math.PI * ((i + 0.4 * Signed()) / count + random.Next(2)))),
        ];
        Complex[] values = [.. directions.Select(_ => new Complex(Signed(), Signed()))];
        var shell = new RandomShell(onSphere, directions, values, 0);
        return shell with { Intensity = shell.Sample().Fit(shell.Values).Power * (1.01 + 3 * random.NextDouble()) };

        double Signed() => 2 * random.NextDouble() - 1;
    }

    public ShellSampling Sample(ShellOptions? options = null, double[]? weights = null) => OnSphere
        ? ShellSampling.OnSphere(Directions, options, weights)
        : ShellSampling.OnCircle([.. Directions.Select(u => Math.Atan2(u.Y, u.X))], options, weights);

    public FusedShell Fuse() => Sample().Fuse(Values, Intensity);
}
