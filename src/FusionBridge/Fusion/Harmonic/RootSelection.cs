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
        (HarmonicBasis basis, Vector3D[] axes) = (sampling.Basis, sampling.Axes.Directions);

        // Imaginary parts cancel between opposite directions.
        double[] real = [.. values.Select(value => value.Real)];
        return selector switch
        {
            RootSelector.AreaWeighted => NearestTo(real.Zip(_areas.Value, (value, area) => value * area).Sum()),
            RootSelector.DirectSum =>
                NearestTo(real.Zip(axes, (value, axis) => value * basis.DirectSumWeight(axis, axes.Length)).Sum()),
            RootSelector.Interpolated => NearestTo(basis.IntegrateInterpolant(axes, real)),
            RootSelector.Stability => Steadiest(BlockedRoots.Of(sampling, values, shell.Intensity)),
            RootSelector.Positivity => Least(root => NegativeMass(shell.Candidates[root])),
            _ => throw new ArgumentOutOfRangeException(nameof(selector)),
        };

        FusedShell Least(Func<int, double> penalty) => shell with { Choice = penalty(0) <= penalty(1) ? 0 : 1 };

        FusedShell NearestTo(double integral)
        {
            double estimate = basis.ConstantOfIntegral(integral);
            return Least(root => Math.Abs(shell.Roots[root] - estimate)) with { Estimate = estimate };
        }

        FusedShell Steadiest(double[][] blocked) =>
            Least(root => blocked.Sum(roots => Math.Abs(roots[root] - shell.Candidates[root].Constant)));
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
