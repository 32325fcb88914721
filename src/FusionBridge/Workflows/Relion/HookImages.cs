using FusionBridge.Alignment;
using FusionBridge.Fusion;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Workflows;

/// <summary>
/// One half set's images, at the poses of RELION's last iteration. RELION's sums cannot tell the depth: tilts and
/// reference drift together, and each iteration adds the priors' bias anew. The images can.
/// </summary>
internal sealed class HookImages : IDisposable
{
    private readonly ParticleRun _run;

    private HookImages(ParticleRun run, ImageData data) => (_run, Data) = (run, data);

    public ImageData Data { get; }

    /// <summary>Null, with a notice, if the images or their poses are not to be had.</summary>
    /// <param name="grid">Of the reference that is wanted.</param>
    public static HookImages? Read(HookedRun hooked, HookOptions options, MapGrid grid, RunContext context)
    {
        if (hooked is not { Request.HalfSet: int half, ParticlesPath: { } path })
        {
            return null;
        }

        var reading = new FuseOptions
        {
            ParticlesPath = path,
            Symmetry = hooked.Symmetry.Name,
            PhaseFlipped = hooked.PhaseFlipped,
            ResolutionLimitAngstrom =
                Math.Min(AlignmentSettings.Default.ResolutionAngstrom, 2 * grid.PixelSizeAngstrom),
            Threads = options.Threads,
            Scope = options.Scope,
        };
        ParticleRun? run = null;
        try
        {
            run = new ParticleRun(reading, withImages: true, new NoticeLog(), null, context.Workers.Cancellation);
            if (!run.Loaded.HasGivenHalfSets || Math.Abs(run.Grid.WidthAngstrom / grid.WidthAngstrom - 1) > 1e-3)
            {
                throw new InputException(path, null, "Its half sets or its box are not the reference's.", "");
            }

            ParticleSet own = SplitAgain(run.Set.Where(particle => particle.HalfSet == half));
            (ParticleRun opened, var plain) = (run, PlainReconstruction.Of(own, "Reading particles", run));
            var access = new ImageAccess(own, plain.Inverted, (set, stage) => plain.SumAlike(set, stage, opened));
            return new HookImages(run, new ImageData(plain.Images) { Access = access });
        }
        catch (InputException failure)
        {
            run?.Dispose();
            context.Notices.Inform($"RELION's sums are used as they are, without a repair of poses. {failure.Problem}");
            return null;
        }
    }

    public void Dispose()
    {
        Data.Dispose();
        _run.Dispose();
    }

    /// <summary>
    /// Into two quarters that check each other, so that the other half stays unseen. An image's copies share one.
    /// </summary>
    private static ParticleSet SplitAgain(ParticleSet half)
    {
        Dictionary<ImageAddress, int> quarters = [];
        return half with
        {
            Particles = Array.ConvertAll(half.Particles.ToArray(), particle =>
            {
                quarters.TryAdd(particle.Image, 1 + quarters.Count % 2);
                return particle with { HalfSet = quarters[particle.Image] };
            }),
        };
    }
}
