using System.Numerics.Tensors;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Workflows;

/// <summary>
/// Finds what the making of two half maps took from the density. A voxel of the sums holds the value of samples up to
/// a voxel away, and the cut to a sphere bleeds the blind spots' zeros into their neighbours. So a coarse solution is
/// put through the same steps, and what it loses is added to the maps, anew as it improves. At the true density the
/// loss then cancels, and only noise is left, which a <see cref="MapExtension"/> returns to its own voxels.
/// </summary>
internal static class HalfMapRepair
{
    private const int MostSize = 48, Renewals = 5, RoundsPerRenewal = 2;
    private const double PeriodInRadii = 3;

    /// <summary>The simulation is wrong at its own Nyquist, so the loss fades out over the shells below.</summary>
    private const double FadeShells = 3;

    public static MapGrid GridFor(ParticleRun run) => run.Grid.Resized(Math.Min(run.Grid.Size, MostSize));

    /// <summary>What to add to each map, on <see cref="GridFor"/>.</summary>
    /// <param name="extensions">Each map's is fitted here. They are on <see cref="GridFor"/>.</param>
    /// <param name="padding">That of the sums from which the maps were made.</param>
    /// <param name="given">The particle's extent, if it is not to be found.</param>
    public static Volume[] Losses(
        Volume[] maps,
        ParticleSet[] sets,
        MapExtension[] extensions,
        int padding,
        Support? given,
        ParticleRun run,
        Action<double> progress)
    {
        Workers workers = run.Workers;
        MapGrid grid = GridFor(run);
        Volume[] coarse = Array.ConvertAll(maps, map => MapUnfolder.Resized(map, grid.Size, workers));
        Volume[] losses = [new(grid.Size), new(grid.Size)];
        using FourierSums first = FourierSums.WithCore(grid), second = FourierSums.WithCore(grid);
        using FourierSums both = FourierSums.WithCore(grid);
        FourierSums[] halves = [first, second];
        for (int half = 0; half < 2; half++)
        {
            MapUnfolder.Weigh(sets[half], run.Symmetry, halves[half], workers);
            MapUnfolder.Unfold(coarse[half], losses[half], halves[half], workers);
            both.Add(halves[half], workers);
        }

        ShellStatistics statistics = MapUnfolder.Statistics(first, second, workers);
        if (!statistics.Noise.All(double.IsFinite))
        {
            return losses;
        }

        var images = new SolverInput(both, statistics, run.Symmetry);
        bool dark = ParticleExtent.IsDark(images, workers);
        MakePositive();
        Support support = given ?? ParticleExtent.Of(images, null, workers).Support;
        var solverGrid = SolverGrid.For(both, grid.Size, support.RadiusAngstrom, PeriodInRadii);
        var solver = new ConstrainedSolver(images, solverGrid, support, workers);
        using var reprojector = new Reprojector(grid, workers);
        Volume density = solver.Wiener();
        int rounds = 0;
        solver.Improve(density, new Schedule(Renewals * RoundsPerRenewal), () =>
        {
            if (++rounds % RoundsPerRenewal == 0)
            {
                Renew();
                progress((double)rounds / (Renewals * RoundsPerRenewal));
            }
        });
        return losses;

        // The solver reads the sums afresh in each round.
        void Renew()
        {
            Volume model = density.Reboxed(grid.Size);
            TensorPrimitives.Multiply(model.Data, dark ? -1 : 1, model.Data);
            reprojector.Load(model);
            both.Clear(workers);
            for (int half = 0; half < 2; half++)
            {
                using FourierSums simulated = reprojector.SumsFor(sets[half], padding);
                Symmetriser.Apply(run.Symmetry, simulated, workers);
                Volume plain = PlainMap.From(simulated, workers), noise = new(grid.Size);
                TensorPrimitives.Subtract<float>(model.Data, plain.Data, losses[half].Data);
                TensorPrimitives.Subtract<float>(coarse[half].Data, plain.Data, noise.Data);
                FadeBeforeNyquist(losses[half], workers);
                FadeBeforeNyquist(noise, workers);

                // Without padding a map fills its whole period, and its noise has no continuation.
                if (padding == first.Padding)
                {
                    extensions[half].Fit(noise, simulated);
                }

                MapUnfolder.Unfold(coarse[half], losses[half], halves[half], workers);
                extensions[half].AddTo(halves[half]);
                both.Add(halves[half], workers);
            }

            MakePositive();
        }

        void MakePositive()
        {
            if (dark)
            {
                both.Invert(workers);
            }
        }
    }

    private static void FadeBeforeNyquist(Volume volume, Workers workers)
    {
        int size = volume.Size, rim = size / 2 - 1;
        var fft = new VolumeFft(size, size, workers);
        fft.Load(volume);
        fft.EditSheets((ky, sheet) =>
        {
            for (int row = 0; row < size; row++)
            {
                for (int kx = 0, kz = VolumeFft.Signed(row, size); kx < sheet.Columns; kx++)
                {
                    sheet[row, kx] *= Math.Clamp((rim - Math.Sqrt(kx * kx + ky * ky + kz * kz)) / FadeShells, 0, 1);
                }
            }
        });
        fft.Unload(volume, (float)Math.Pow(size, -3));
    }
}
