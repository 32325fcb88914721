using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>The two measurements of one density, and the shells on which to join them.</summary>
/// <param name="SliceValue">EM: F(ω). It is asked only at the origin and on the slices.</param>
/// <param name="Intensity">SAXS: ∫|F|² over the unit circle or sphere, at a radius.</param>
/// <param name="Count">The shells have radii of 1 to this many steps.</param>
public sealed record ShellMeasurements(
    Func<Vector3D, Complex> SliceValue, Func<double, double> Intensity, double RadiusStep, int Count)
{
    /// <summary>The radius of the shell at a position counted from 0.</summary>
    public double RadiusOf(int shell) => (shell + 1) * RadiusStep;
}

/// <summary>A whole image or volume, fused shell by shell.</summary>
/// <param name="Shells">From the innermost outwards.</param>
public sealed record FusedTransform(IReadOnlyList<FusedShell> Shells, HarmonicTransform EmOnly, HarmonicTransform Fused)
{
    /// <summary>Shells with the same directions share one decomposition.</summary>
    public static FusedTransform Of(
        SlicePattern pattern,
        ShellMeasurements measured,
        RootSelector selector = ShellSampling.DefaultSelector,
        ShellOptions? options = null,
        Workers? workers = null)
    {
        var shells = new FusedShell[measured.Count];

        // The outer shells cost most, so they start first.
        IGrouping<int, int>[] groups =
        [
            .. Enumerable.Range(0, measured.Count).Reverse()
                .GroupBy(shell => pattern.PairsAt(measured.RadiusOf(shell))),
        ];
        (workers ?? Workers.AllCores).For(groups.Length, group =>
        {
            double outermost = measured.RadiusOf(groups[group].First());
            IReadOnlyList<Vector3D> directions = pattern.DirectionsAt(outermost);
            ShellSampling sampling = pattern.SamplingAt(outermost, options);
            foreach (int shell in groups[group])
            {
                double radius = measured.RadiusOf(shell);
                Complex[] values = [.. directions.Select(u => measured.SliceValue(radius * u))];
                shells[shell] = sampling.Fuse(values, measured.Intensity(radius), selector);
            }
        });

        double mass = measured.SliceValue(default).Real;
        return new(
            shells,
            new(mass, measured.RadiusStep, shells.Select(shell => shell.EmOnly)),
            new(mass, measured.RadiusStep, shells.Select(shell => shell.Fused)));
    }
}
