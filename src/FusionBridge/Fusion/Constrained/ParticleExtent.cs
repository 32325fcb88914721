using System.Numerics.Tensors;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Constrained;

/// <summary>The particle's support and size, from a short solve at low resolution in the whole box.</summary>
internal sealed record ParticleExtent(Support Support, double RgAngstrom)
{
    /// <param name="given">The support, if it is not to be found.</param>
    public static ParticleExtent Of(SolverInput input, Support? given, Workers workers)
    {
        Support support = given ?? WholeBox(input.Sums);
        (Volume rough, SolverGrid grid) = Rough(input, support, workers);
        Volume smooth = GaussianBlur.Of(rough, sigmaVoxels: 1, workers);
        double pixel = grid.PixelSizeAngstrom, peak = TensorPrimitives.Max(smooth.Data);
        if (!(peak > 0))
        {
            throw new InputException(
                null,
                null,
                "The images show no particle above the noise.",
                $"Check that the poses belong to these images, and any {Mention.Mask}.");
        }

        double reach = Support.Reach(smooth, input.Settings.SupportThreshold * (float)peak) * pixel;
        (double marginShare, double marginAngstrom) = input.Settings.SupportMargin;
        double radius = Math.Min((1 + marginShare) * reach + marginAngstrom, support.RadiusAngstrom);
        return new ParticleExtent(given ?? new Support(radius), GyrationRadius(rough) * pixel);
    }

    /// <summary>
    /// Whether the particle is darker than the ice: its low-resolution density is then skewed downward.
    /// </summary>
    public static bool IsDark(SolverInput input, Workers workers)
    {
        var support = new Support(0.45 * input.Sums.Grid.WidthAngstrom);
        ConstrainedSolver solver = Solver(input, support, workers);
        Volume smooth = GaussianBlur.Of(solver.Wiener(), sigmaVoxels: 1, workers);
        Volume inside = support.On(solver.Grid, workers);
        double skew = 0;
        for (int i = 0; i < smooth.Data.Length; i++)
        {
            skew += (double)inside.Data[i] * smooth.Data[i] * smooth.Data[i] * smooth.Data[i];
        }

        return skew < 0;
    }

    /// <summary>The share of the particle's power that lies outside a support, when nothing holds it in.</summary>
    public static double ShareOutside(SolverInput input, Support support, Workers workers)
    {
        (Volume rough, SolverGrid grid) = Rough(input, WholeBox(input.Sums), workers);
        float[] inside = support.On(grid, workers).Data;
        double outside = rough.Data.Where((_, i) => !(inside[i] > 0)).Sum(value => (double)value * value);
        return outside / TensorPrimitives.SumOfSquares<float>(rough.Data);
    }

    private static Support WholeBox(FourierSums sums) => new(sums.Grid.WidthAngstrom / 2);

    private static (Volume Density, SolverGrid Grid) Rough(SolverInput input, Support support, Workers workers)
    {
        ConstrainedSolver solver = Solver(input, support, workers);
        Volume density = solver.Wiener();
        solver.Improve(density, new Schedule(input.Settings.SupportSearch.Rounds));
        return (density, solver.Grid);
    }

    private static ConstrainedSolver Solver(SolverInput input, Support support, Workers workers)
    {
        int box = Math.Min(input.Settings.SupportSearch.Box, input.Sums.Grid.Size);
        var grid = SolverGrid.For(input.Sums, box, support.RadiusAngstrom, input.Settings.PeriodInRadii.Coarse);
        return new(input, grid, support, workers);
    }

    private static double GyrationRadius(Volume density)
    {
        (double mass, Vector3D first, double second) = (0, default, 0);
        for (int i = 0, size = density.Size; i < density.Data.Length; i++)
        {
            var r = new Vector3D(i % size, i / size % size, i / size / size);
            (mass, first, second) =
                (mass + density.Data[i], first + density.Data[i] * r, second + density.Data[i] * r.Dot(r));
        }

        return Math.Sqrt(second / mass - first.Dot(first) / (mass * mass));
    }
}
