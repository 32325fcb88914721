using System.Numerics.Tensors;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Constrained;

/// <summary>A first look at the particle, at low resolution and in the whole box: its extent and its size.</summary>
internal sealed record Survey(Support Support, double RgAngstrom)
{
    private const int Box = 40, Rounds = 3;

    /// <summary>Density above this share of the peak is particle. It is low, so that weak domains count.</summary>
    private const float Visible = 0.05f;

    /// <summary>Room for what the first look missed: a share of the radius, and a few Å.</summary>
    private const double MarginShare = 0.15, MarginAngstrom = 6;

    /// <param name="given">The extent, if it is not to be found.</param>
    public static Survey Of(
        FourierSums sums, ShellStatistics statistics, PointGroup symmetry, Support? given, Workers workers)
    {
        Support support = given ?? WholeBox(sums);
        (Volume rough, SolverGrid grid) = Rough(sums, statistics, symmetry, support, workers);
        Volume smooth = GaussianBlur.Of(rough, sigmaVoxels: 1, workers);
        double pixel = grid.PixelSizeAngstrom, peak = TensorPrimitives.Max(smooth.Data);
        if (!(peak > 0))
        {
            throw new InputException(
                null,
                null,
                "The images show no particle above the noise.",
                "Check that the poses belong to these images, and any --mask.");
        }

        double reach = Support.Reach(smooth, Visible * (float)peak) * pixel;
        double radius = Math.Min((1 + MarginShare) * reach + MarginAngstrom, support.RadiusAngstrom);
        return new Survey(given ?? new Support(radius), GyrationRadius(rough) * pixel);
    }

    /// <summary>
    /// Whether the particle is darker than the ice: its low-resolution density is then skewed downward.
    /// </summary>
    public static bool IsDark(FourierSums sums, ShellStatistics statistics, Workers workers)
    {
        using ConstrainedSolver solver = Solver(sums, statistics, new Support(0.45 * sums.Grid.WidthAngstrom), workers);
        Volume smooth = GaussianBlur.Of(solver.Wiener(), sigmaVoxels: 1, workers);
        double skew = 0;
        for (int i = 0; i < smooth.Data.Length; i++)
        {
            skew += (double)solver.Inside.Data[i] * smooth.Data[i] * smooth.Data[i] * smooth.Data[i];
        }

        return skew < 0;
    }

    /// <summary>The share of the particle's power that lies outside a support, when nothing holds it in.</summary>
    public static double ShareOutside(
        FourierSums sums, ShellStatistics statistics, PointGroup symmetry, Support support, Workers workers)
    {
        (Volume rough, SolverGrid grid) = Rough(sums, statistics, symmetry, WholeBox(sums), workers);
        float[] inside = support.On(grid, workers).Data;
        double outside = rough.Data.Where((_, i) => !(inside[i] > 0)).Sum(value => (double)value * value);
        return outside / TensorPrimitives.SumOfSquares<float>(rough.Data);
    }

    private static Support WholeBox(FourierSums sums) => new(sums.Grid.WidthAngstrom / 2);

    private static (Volume Density, SolverGrid Grid) Rough(
        FourierSums sums, ShellStatistics statistics, PointGroup symmetry, Support support, Workers workers)
    {
        using ConstrainedSolver solver = Solver(sums, statistics, support, workers);
        Volume density = solver.Wiener();
        solver.Improve(density, symmetry, new Course(Rounds));
        return (density, solver.Grid);
    }

    private static ConstrainedSolver Solver(
        FourierSums sums, ShellStatistics statistics, Support support, Workers workers) =>
        new(
            sums,
            statistics,
            SolverGrid.For(sums, Math.Min(Box, sums.Grid.Size), support.RadiusAngstrom, periodInRadii: 3),
            support,
            workers);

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
