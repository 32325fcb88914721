using System.Numerics.Tensors;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Workflows;

/// <summary>
/// All that the images say, before any prior: the sums that the methods start from, and the plain maps.
/// </summary>
/// <param name="Images">The sums of both halves.</param>
/// <param name="Inverted">Whether the images were dark on a light ground, so that everything here was negated.</param>
internal sealed record PlainReconstruction(
    SolverInput Images, DensityMap Plain, DensityMap Half1, DensityMap Half2, bool Inverted) : IDisposable
{
    /// <summary>Reads the images of a set, under a stage's name.</summary>
    public static PlainReconstruction Of(ParticleSet set, string stage, ParticleRun run)
    {
        FourierSums[] halves = run.Backproject(stage, set.Where(p => p.HalfSet == 1), set.Where(p => p.HalfSet == 2));
        (FourierSums first, FourierSums second) = (halves[0], halves[1]);
        try
        {
            Action<double> report = run.Context.Stage("Making the plain maps");
            ShellStatistics statistics = ShellStatistics.Of(first, second, run.Symmetry.Order, run.Workers);
            DensityMap half1 = HalfMap(first), half2 = HalfMap(second);
            report(2 / 3.0);
            PlainReconstruction joined = Join(first, second, statistics, half1, half2, run);
            report(1);
            return joined;
        }
        catch
        {
            first.Dispose();
            second.Dispose();
            throw;
        }

        DensityMap HalfMap(FourierSums sums)
        {
            Symmetriser.Apply(run.Symmetry, sums, run.Workers);
            return run.ToMap(PlainMap.From(sums, run.Workers));
        }
    }

    /// <summary>
    /// Adds up two halves that have their symmetry. The first's sums become the result's, and the second's are disposed
    /// of.
    /// </summary>
    public static PlainReconstruction Join(
        FourierSums first,
        FourierSums second,
        ShellStatistics statistics,
        DensityMap half1,
        DensityMap half2,
        ParticleRun run)
    {
        RequireSignal(statistics, run);
        first.Add(second, run.Workers);
        second.Dispose();

        var images = new SolverInput(first, statistics, run.Symmetry);
        bool inverted = ParticleExtent.IsDark(images, run.Workers);
        if (inverted)
        {
            run.Notices.Warn(
                "The particles are dark on a light ground. Their contrast is inverted, so that density is positive in "
                + "every map.");
            first.Invert(run.Workers);
            Negate(half1.Volume.Data);
            Negate(half2.Volume.Data);
        }

        DensityMap plain = run.ToMap(PlainMap.From(first, run.Workers));
        return new PlainReconstruction(images, plain, half1, half2, inverted);

        static void Negate(float[] values) => TensorPrimitives.Negate<float>(values, values);
    }

    /// <summary>The sums of other particles, with the symmetry and the sign of <see cref="Images"/>.</summary>
    public SolverInput SumAlike(ParticleSet set, string stage, ParticleRun run)
    {
        FourierSums[] halves = run.Backproject(stage, set.Where(p => p.HalfSet == 1), set.Where(p => p.HalfSet == 2));
        try
        {
            ShellStatistics statistics = ShellStatistics.Of(halves[0], halves[1], run.Symmetry.Order, run.Workers);
            RequireSignal(statistics, run);
            halves[0].Add(halves[1], run.Workers);
            halves[1].Dispose();
            Symmetriser.Apply(run.Symmetry, halves[0], run.Workers);
            if (Inverted)
            {
                halves[0].Invert(run.Workers);
            }

            return Images with { Sums = halves[0], Statistics = statistics };
        }
        catch
        {
            Array.ForEach(halves, sums => sums.Dispose());
            throw;
        }
    }

    public void Dispose() => Images.Sums.Dispose();

    private static void RequireSignal(ShellStatistics statistics, ParticleRun run)
    {
        if (!statistics.Noise.All(double.IsFinite))
        {
            throw new InputException(
                run.Set.SourcePath,
                null,
                "The two half sets have nothing in common at some resolution: the images are blank, or too few.",
                "Check the stacks and the CTF columns, and give at least some hundreds of particles.");
        }
    }
}
