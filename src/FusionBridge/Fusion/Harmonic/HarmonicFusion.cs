using System.Numerics;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>The maps of the paper's method, on the sums' grid and grey scale, and what it did on each shell.</summary>
internal sealed record HarmonicMaps(Volume EmOnly, Volume? Fused, HarmonicSummary Summary);

/// <summary>
/// The paper's method on real particles. It replaces the inner shells and leaves the rest as measured.
/// </summary>
internal sealed class HarmonicFusion(SliceSource source, PointGroup symmetry, double radiusAngstrom, Workers workers)
{
    /// <summary>Beyond this q, in 1/Å, a curve tells more of the solvent and the atoms than a map does.</summary>
    private const double LastQ = 0.25;

    /// <summary>The time of all fits grows as the seventh power of the last degree.</summary>
    private const int LastDegree = 30;

    /// <summary>
    /// The scale is found where the curve is above this share of I(0), well before its first minimum.
    /// </summary>
    private const double CalibrationLevel = 0.1;

    private FourierSums Sums => source.Sums;

    /// <summary>In Fourier pixels, the step between shells: one voxel of the sums.</summary>
    private double Step => 1.0 / Sums.Padding;

    /// <summary>
    /// In voxels, the radius of the images' lowest frequency. They have no data nearer to the origin.
    /// </summary>
    private int Innermost => Sums.Padding;

    /// <param name="curve">Null for the EM-only map alone.</param>
    public HarmonicMaps Solve(PairDistribution? curve, Action<double> progress)
    {
        ParticleShell[] shells = Fit(Math.Min(LastQ, curve?.LastQ ?? LastQ), progress);
        Volume emOnly = MapOf(shells.Select(shell => shell.EmOnly));
        if (curve is null)
        {
            return new(emOnly, null, HarmonicSummary.Of(shells, null, null));
        }

        double scale = Calibrate(shells, curve);
        FusedShell[] fused = Array.ConvertAll(
            shells, shell => shell.Sampling.Fuse(shell.Slices.Values, Math.Max(scale * curve.IntensityAt(shell.Q), 0)));
        return new(emOnly, MapOf(fused.Select(shell => shell.Fused)), HarmonicSummary.Of(shells, fused, scale));
    }

    /// <summary>
    /// The least factor on the curve that obeys I ≥ I* on the first shells. There F hardly varies with direction, so
    /// the slices see nearly all of its power; what they miss makes the factor, and so the fusion, err towards EM.
    /// </summary>
    private static double Calibrate(ParticleShell[] shells, PairDistribution curve)
    {
        double level = CalibrationLevel * curve.IntensityAt(0);
        double scale = shells.TakeWhile((shell, i) => i == 0 || curve.IntensityAt(shell.Q) > level)
            .Max(shell => shell.EmOnly.Power / curve.IntensityAt(shell.Q));
        return scale > 0 && double.IsFinite(scale)
            ? scale
            : throw new InputException(
                null,
                null,
                "The curve cannot be put on the particles' scale: one of them has no signal at the lowest frequencies.",
                "Check the curve's buffer subtraction, or use the constrained method.");
    }

    private ParticleShell[] Fit(double lastQ, Action<double> progress)
    {
        double qStep = 2 * Math.PI * Step / Sums.Grid.WidthAngstrom;
        int count = Enumerable.Range(Innermost, Sums.Radius - Innermost).Count(
            voxels => voxels * qStep <= lastQ && ParticleShell.DegreeAt(voxels * qStep, radiusAngstrom) <= LastDegree);
        if (count < 2)
        {
            throw new InputException(
                null,
                null,
                Invariant($"The harmonic method needs two shells, out to q = {(Innermost + 1) * qStep:F3} 1/Å here, ")
                + Invariant($"but the curve or the method ends at {lastQ:F3}."),
                $"Give a longer curve, a larger box or a smaller {Mention.Diameter}, or use the constrained method.");
        }

        var shells = new ParticleShell[count];
        int done = 0;

        // The outer shells cost most, so they start first.
        workers.For(count, turn =>
        {
            double radius = (Innermost + count - 1 - turn) * Step;
            shells[^(turn + 1)] = ParticleShell.Of(source.ShellAt(radius), radiusAngstrom, source.SignalAt(radius));
            progress(Interlocked.Increment(ref done) / (count + 1.0));
        });
        return shells;
    }

    /// <summary>The plain map of a copy of the sums in which the series stand for D / W.</summary>
    private Volume MapOf(IEnumerable<HarmonicSeries> series)
    {
        var transform = new HarmonicTransform(Innermost, [.. series]);
        using var copy = new FourierSums(Sums.Grid, Sums.Padding);
        copy.Add(Sums, workers);
        int reach = (int)transform.BandLimit;
        workers.For(2 * reach + 1, y =>
        {
            for (int ky = y - reach, kz = -reach; kz <= reach; kz++)
            {
                Span<Vector3> row = copy.Row(ky, kz);
                for (int kx = 0; kx < Math.Min(row.Length, reach); kx++)
                {
                    var k = new Vector3D(kx, ky, kz);
                    if (k.Length >= Innermost && k.Length < reach)
                    {
                        row[kx] = VoxelAt(transform, k);
                    }
                }
            }
        });
        return PlainMap.From(copy, workers);
    }

    private Vector3 VoxelAt(HarmonicTransform transform, Vector3D k)
    {
        // The sums have the symmetry, but the sampled directions do not, and so neither has a truncated fit.
        Complex total = symmetry.Rotations.Aggregate(Complex.Zero, (sum, rotation) => sum + transform.At(rotation * k));
        double weight = ShellStatistics.At(source.Statistics.MeanWeight, k.Length * Step);
        Complex data = weight / (symmetry.Order * source.Gain) * total;
        return new((float)data.Real, (float)data.Imaginary, (float)weight);
    }
}
