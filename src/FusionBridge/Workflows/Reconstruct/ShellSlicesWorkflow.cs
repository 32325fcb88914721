using FusionBridge.Microscopy;

namespace FusionBridge.Workflows;

/// <summary>
/// The options of reading the Fourier slices of particles. A resolution limit leaves out the outer shells.
/// </summary>
public sealed record ShellSlicesOptions : RunOptions;

/// <summary>
/// Particles in, their Fourier slices out, shell by shell. The images are streamed, and nothing is written.
/// </summary>
public static class ShellSlicesWorkflow
{
    /// <summary>
    /// The shells with radii of 1, 2, 3 … Fourier pixels, up to the last below Nyquist, with symmetry applied.
    /// </summary>
    /// <exception cref="InputException">An input or option is at fault.</exception>
    public static IReadOnlyList<ShellSlices> Run(
        ShellSlicesOptions options, IProgress<RunEvent>? progress = null, CancellationToken cancellation = default)
    {
        using var run = new ParticleRun(options, withImages: true, new NoticeLog(progress), progress, cancellation);
        run.RequireMemory(size => Estimate(run, size));
        SymmetryCheck.Apply(run);
        using var plain = PlainReconstruction.Of(run.Set, "Reading particles", run);

        Action<double> report = run.Context.Stage("Sampling the shells");
        double finest = run.Grid.WidthAngstrom / options.ResolutionLimitAngstrom ?? double.PositiveInfinity;
        var shells = new ShellSlices[(int)Math.Min(run.Grid.Size / 2 - 1, finest)];
        var source = new SliceSource(plain.Images.Sums, plain.Images.Statistics, run.Set.BoxSize);
        run.Workers.For(shells.Length, i => shells[i] = source.ShellAt(i + 1));
        report(1);
        return shells;
    }

    /// <summary>Reads the metadata and checks the stacks, but no image.</summary>
    public static WorkEstimate Estimate(ShellSlicesOptions options, CancellationToken cancellation = default)
    {
        using var run = new ParticleRun(options, withImages: true, new NoticeLog(), null, cancellation);
        return Estimate(run, run.Grid.Size);
    }

    // The samples of all shells take about six maps' memory, which is less than a fusion's solver does.
    private static WorkEstimate Estimate(ParticleRun run, int size) =>
        WorkEstimate.ForFusion(run.Set.BoxSize, size, run.Set.Count, run.Symmetry.Order > 1);
}
