using System.Numerics;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Fusion.Constrained;

/// <summary>Sums that a molecule explains without any residual.</summary>
internal static class ExactData
{
    /// <summary>
    /// Uneven weights, and the data that the molecule gives under them once trilinear spreading has weakened it.
    /// </summary>
    public static FourierSums Sums(GaussianMixture molecule, MapGrid grid)
    {
        int size = grid.Size;
        Volume map = BeadRenderer.Map(molecule, grid);
        for (int i = 0; i < map.Data.Length; i++)
        {
            map.Data[i] *= (float)new[] { i % size, i / size % size, i / size / size }
                .Aggregate(1.0, (loss, x) => loss * PlainMap.SpreadingLoss(x - size / 2, 2 * size));
        }

        Spectrum spectrum = Spectrum.Of(map, 2 * size);
        var sums = new FourierSums(grid);
        foreach ((int y, int z) in Rows(sums))
        {
            for (int x = 0; x < sums.Row(y, z).Length; x++)
            {
                float weight = 1 + (x * x + 3 * y * y + z * z) % 5;
                sums.Row(y, z)[x] =
                    weight * new Vector3((float)spectrum[x, y, z].Real, (float)spectrum[x, y, z].Imaginary, 1);
            }
        }

        return sums;
    }

    /// <summary>Those sums for a solver, in the units of images, with the same statistics on every shell.</summary>
    public static SolverInput Input(GaussianMixture molecule, MapGrid grid)
    {
        FourierSums sums = Sums(molecule, grid);
        float perPixel = 1f / (grid.Size * grid.Size);
        foreach ((int y, int z) in Rows(sums))
        {
            foreach (ref Vector3 voxel in sums.Row(y, z))
            {
                voxel *= new Vector3(perPixel, perPixel, 1);
            }
        }

        return new(sums, new ShellStatistics(Flat(1e-8), Flat(1e-7), Flat(3)), PointGroup.C1);

        double[] Flat(double value) => [.. Enumerable.Repeat(value, grid.Size / 2 + 1)];
    }

    public static IEnumerable<(int Y, int Z)> Rows(FourierSums sums) =>
        from y in Enumerable.Range(-sums.Radius, 2 * sums.Radius + 1)
        from z in Enumerable.Range(-sums.Radius, 2 * sums.Radius + 1)
        select (y, z);
}
