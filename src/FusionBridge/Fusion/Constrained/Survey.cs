using System.Numerics.Tensors;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Constrained;

/// <summary>A first look at the particle, at low resolution: its contrast, its grey scale and its extent.</summary>
/// <param name="DensityUnit">About the grey value of the particle's densest part.</param>
internal sealed record Survey(Support Support, double DensityUnit, double RgAngstrom)
{
    public static Survey Of(FourierSums sums, ShellStatistics statistics, PointGroup symmetry, Support? given, Workers workers)
    {
        var support = given ?? new Support(sums.Grid.WidthAngstrom / 2);
        SolverGrid grid = Grid(sums);
        var solver = new ConstrainedSolver(new Measurement(sums, statistics, grid, 1, workers), support.On(grid, workers), symmetry, workers);
        double unit = 1.6 * TensorPrimitives.Max(solver.Wiener(3.5).Data);
        solver = new ConstrainedSolver(new Measurement(sums, statistics, grid, unit, workers), support.On(grid, workers), symmetry, workers);
        Volume rough = solver.Solve(solver.Wiener(), null, 40), smooth = GaussianBlur.Of(rough, 1, workers);
        double reach = Support.Reach(smooth, 0.08f * TensorPrimitives.Max(smooth.Data)) * grid.PixelSizeAngstrom;
        support = given ?? new Support(Math.Min(1.15 * reach + 6, support.RadiusAngstrom));
        return new Survey(support, unit, GyrationRadius(rough) * grid.PixelSizeAngstrom);
    }

    /// <summary>Whether the particle is darker than the ice: its low-resolution density is then skewed downward.</summary>
    public static bool IsDark(FourierSums sums, ShellStatistics statistics, Workers workers)
    {
        SolverGrid grid = Grid(sums);
        Volume inside = new Support(0.45 * sums.Grid.WidthAngstrom).On(grid, workers);
        var solver = new ConstrainedSolver(new Measurement(sums, statistics, grid, 1, workers), inside, PointGroup.C1, workers);
        return solver.Wiener(5).Data.Zip(inside.Data, (value, weight) => weight * Math.Pow(value, 3)).Sum() < 0;
    }

    private static double GyrationRadius(Volume density)
    {
        (double mass, Vector3D first, double second) = (0, default, 0);
        for (int i = 0, size = density.Size; i < density.Data.Length; i++)
        {
            var r = new Vector3D(i % size, i / size % size, i / size / size);
            (mass, first, second) = (mass + density.Data[i], first + density.Data[i] * r, second + density.Data[i] * r.Dot(r));
        }

        return Math.Sqrt(second / mass - first.Dot(first) / (mass * mass));
    }

    private static SolverGrid Grid(FourierSums sums)
    {
        double width = sums.Grid.WidthAngstrom;
        return SolverGrid.For(sums, width / Math.Min(48, sums.Grid.Size), width / 2 - 2 * width / 48, 1.5 * width);
    }
}
