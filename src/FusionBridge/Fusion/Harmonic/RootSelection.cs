using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>The rules that choose between two real roots, for one sampling.</summary>
internal sealed class RootSelection(ShellSampling sampling)
{
    private readonly Lazy<double[]> _areas = new(() => NearestAreas(sampling.Basis, sampling.Axes.Directions));

    /// <param name="values">One for each of the sampling's axes.</param>
    public FusedShell Choose(FusedShell shell, Complex[] values, RootSelector selector)
    {
        IReadOnlyList<double> roots = shell.Roots;
        switch (selector)
        {
            case RootSelector.Stability:
                double[][] blocked = BlockedRoots.Of(sampling, values, shell.Intensity);
                return Least(root => blocked.Sum(others => Math.Abs(others[root] - roots[root])));
            case RootSelector.Positivity:
                return Least(root => NegativeMass(shell.Candidates[root]));
            default:
                double estimate = Estimate(values, selector);
                return Least(root => Math.Abs(roots[root] - estimate)) with { Estimate = estimate };
        }

        FusedShell Least(Func<int, double> penalty) => shell with { Choice = penalty(0) <= penalty(1) ? 0 : 1 };
    }

    /// <summary>The constant term by a quadrature over the samples.</summary>
    public double Estimate(Complex[] values, RootSelector selector)
    {
        (HarmonicBasis basis, Vector3D[] axes) = (sampling.Basis, sampling.Axes.Directions);

        // Imaginary parts cancel between opposite directions.
        double[] real = [.. values.Select(value => value.Real)];
        return basis.ConstantOfIntegral(selector switch
        {
            RootSelector.AreaWeighted => real.Zip(_areas.Value, (value, area) => value * area).Sum(),
            RootSelector.DirectSum => real.Zip(axes, (value, u) => value * basis.DirectSumWeight(u, axes.Length)).Sum(),
            RootSelector.Interpolated => basis.IntegrateInterpolant(axes, real),
            _ => throw new ArgumentOutOfRangeException(nameof(selector)),
        });
    }

    private static double NegativeMass(HarmonicSeries series) =>
        series.Basis.Rule(3 * series.Degree + 8).Integrate(u => Math.Max(-series.At(u).Real, 0));

    /// <summary>The sizes of the Voronoi cells of the axes, counted on a fine grid.</summary>
    private static double[] NearestAreas(HarmonicBasis basis, Vector3D[] axes)
    {
        var areas = new double[axes.Length];
        foreach ((Vector3D node, double weight) in basis.Rule(basis is CircleBasis ? 8190 : 126))
        {
            (int nearest, double best) = (0, 0);
            for (int i = 0; i < axes.Length; i++)
            {
                double closeness = Math.Abs(node.Dot(axes[i]));
                if (closeness > best)
                {
                    (nearest, best) = (i, closeness);
                }
            }

            areas[nearest] += weight;
        }

        return areas;
    }
}
