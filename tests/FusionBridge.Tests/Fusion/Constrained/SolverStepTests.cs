using System.Numerics;
using System.Numerics.Tensors;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Simulation;

namespace FusionBridge.Tests.Fusion.Constrained;

/// <summary>The solver's vector kernels, against identities and plain loops.</summary>
public sealed class SolverStepTests
{
    private static readonly Workers Two = new(2);
    private static readonly MapGrid Grid = new(32, 3);
    private static readonly GaussianMixture Molecule =
        new([Gaussian.Round(3, new(6, -3, 5), 4), Gaussian.Round(2, new(-7, 6, -2), 4)]);

    [Theory]
    [InlineData(40)]
    [InlineData(45)]
    public void The_true_density_leaves_no_residual_and_an_empty_one_leaves_all_the_weight(int period)
    {
        using FourierSums sums = ExactData.Sums(Molecule, Grid);
        var grid = new SolverGrid(period, 32, Grid.PixelSizeAngstrom);
        var spreader = new ResidualSpreader(sums, grid, dataScale: 1, shell => shell < 10 ? 1 : 0, Two);
        using FourierSums atTruth = new(grid.Period, padding: 1), atZero = new(grid.Period, padding: 1);

        spreader.AddTo(atTruth, BeadRenderer.Map(Molecule, Grid));
        spreader.AddTo(atZero, new Volume(32));
        atZero.CompleteFriedelPlane();

        Assert.InRange(Total(atTruth, Size) / Total(atZero, Size), 0, 2e-3);
        Assert.Equal(1, Total(atZero, voxel => voxel.Z) / Total(sums, voxel => voxel.Z, below: 20), 2e-3);

        static double Size(Vector3 voxel) => double.Hypot(voxel.X, voxel.Y);
    }

    [Fact]
    public void Spreading_in_several_bands_gives_what_one_band_does()
    {
        using FourierSums sums = ExactData.Sums(Molecule, Grid);
        var grid = new SolverGrid(45, 32, Grid.PixelSizeAngstrom);
        Volume other = BeadRenderer.Map(new([Gaussian.Round(2, new(3, 8, -9), 3)]), Grid);

        float[] whole = Spread(long.MaxValue), banded = Spread(100_000);

        Assert.InRange(TensorPrimitives.Distance(banded, whole) / TensorPrimitives.Norm(whole), 0, 1e-6);

        float[] Spread(long bytes)
        {
            using var target = new FourierSums(grid.Period, padding: 1);
            new ResidualSpreader(sums, grid, dataScale: 1, _ => 1, Two) { MostBandBytes = bytes }.AddTo(target, other);
            return [.. Enumerable.Range(0, target.PieceCount).SelectMany(piece => target.Piece(piece).ToArray())];
        }
    }

    [Theory]
    [InlineData(16, 20)]
    [InlineData(48, 40)]
    [InlineData(48, 100)]
    public void The_prior_step_equals_its_plain_form(int size, double radiusAngstrom)
    {
        var random = new Random(1);
        var grid = new SolverGrid(size, size, 3);
        var sphere = new FusionBridge.Fusion.Constrained.Support(radiusAngstrom);
        Volume support = sphere.On(grid, Two), density = Random(4096), state = Random(size * size * size);
        var prior = new PriorStep(grid, sphere, density, noise: 1, new SolverSettings { Penalty = 1 }, Two);
        Volume before = density.Clone(), plain = new(size);
        var outline = BlurredDensity.Of(before, sigmaVoxels: 1, PointGroup.C1, Two);
        var plane = new PlaneFft(size, size);

        prior.Reweigh(PointGroup.C1, Two);
        Enumerable.Range(0, size).ToList().ForEach(z => prior.Emit(z, plane));
        foreach (int z in Enumerable.Range(0, size))
        {
            Enumerable.Range(0, size).ToList().ForEach(y => state.Row(y, z).CopyTo(plane.ImageRow(y)));
            prior.Project(z, plane);
        }

        for (int i = 0; i < plain.Data.Length; i++)
        {
            (int x, int y, int z) = (i % size, i / size % size, i / size / size);
            if (support[x, y, z] > 0)
            {
                Vector3 here = Dual(x, y, z);
                float divergence =
                    here.X - Dual(x - 1, y, z).X + here.Y - Dual(x, y - 1, z).Y + here.Z - Dual(x, y, z - 1).Z;
                float level = outline.Blurred[x, y, z] / outline.Level;
                float cost = 1.5f * (0.025f / (level + 0.025f) + 0.032f * level);
                plain[x, y, z] = Math.Max(state[x, y, z] / (size * size * size) + divergence - cost, 0);
            }
        }

        Assert.InRange(Maps.Distance(density, plain), 0, 1e-5);

        Volume Random(float scale) =>
            new(size, [.. Enumerable.Range(0, size * size * size).Select(_ => scale * (random.NextSingle() - 0.2f))]);

        Vector3 Dual(int x, int y, int z)
        {
            var next = new Vector3(before[x + 1, y, z], before[x, y + 1, z], before[x, y, z + 1]);
            Vector3 slope = 0.15f * (next - new Vector3(before[x, y, z]));
            return slope * 0.04f / Math.Max(slope.Length(), 0.04f);
        }
    }

    [Fact]
    public void Blurring_keeps_the_mass_and_adds_its_variance()
    {
        var point = new Volume(21);
        point[10, 9, 11] = 1;

        Volume blurred = GaussianBlur.Of(point, 1.5, Two);

        Assert.Equal(1, blurred.Data.Sum(), 1e-5);
        Assert.Equal(Math.Exp(-1 / (2 * 1.5 * 1.5)), blurred[11, 9, 11] / blurred[10, 9, 11], 1e-5);
        Assert.Equal(blurred[12, 9, 11], blurred[10, 7, 11], 1e-7);
        Assert.Equal(blurred[12, 9, 11], blurred[10, 9, 13], 1e-7);
    }

    [Fact]
    public void Refining_a_cube_gives_the_same_molecule_in_smaller_voxels()
    {
        Volume coarse = BeadRenderer.Map(Molecule, Grid).Reboxed(24);
        Volume expected = BeadRenderer.Map(Molecule, Grid.Resized(48)).Reboxed(32);

        Volume fine = Resampling.Refined(coarse, box: 32, newBox: 48, extent: 32, Two);

        Assert.Equal(Math.Pow(1.5, 3), Maps.Scale(fine, expected), 0.01);
        Assert.InRange(Maps.Distance(new(32, [.. fine.Data.Select(value => value / 3.375f)]), expected), 0, 5e-3);
    }

    /// <summary>The sum over the whole ball, Friedel mates included.</summary>
    private static double Total(FourierSums sums, Func<Vector3, double> of, int below = 1000) =>
        ExactData.Rows(sums).Sum(row => sums.Row(row.Y, row.Z).ToArray().Select((voxel, x) =>
            x * x + row.Y * row.Y + row.Z * row.Z < below * below ? (x == 0 ? 1 : 2) * of(voxel) : 0).Sum());
}
