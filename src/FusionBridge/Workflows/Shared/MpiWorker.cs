using System.ComponentModel;
using FusionBridge.Cluster;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;

namespace FusionBridge.Workflows;

/// <summary>The work of every MPI rank but the first.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class MpiWorker
{
    /// <summary>Backprojects the shares that rank 0 deals out, until that rank finishes.</summary>
    /// <param name="options">The same as rank 0's, with this rank's session.</param>
    public static void Serve(RunOptions options, CancellationToken cancellation = default)
    {
        MpiSession session = options.Mpi
            ?? throw new ArgumentException("The options have no MPI session.", nameof(options));
        ParticleRun? run = null;
        try
        {
            while (session.AwaitShare(cancellation) is var (order, particles))
            {
                // Input is opened only now that rank 0 has accepted it, so that a fault in it is told once.
                run ??= new ParticleRun(options, order.HasImages, new NoticeLog(), null, cancellation);
                using FourierSums sums = order.HasCore ? FourierSums.WithCore(run.Grid) : new FourierSums(run.Grid);
                ParticleSet share =
                    run.Set with { Particles = particles, Images = order.HasImages ? run.Set.Images : null };
                session.Collect(sums, Backprojector.Insert(share, sums, run.ReadingWorkers), run.Workers);
                session.Collect(run.Screen, cancellation);
            }
        }
        finally
        {
            run?.Dispose();
        }
    }
}
