using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Cluster;

/// <summary>
/// This process's part in an MPI job. Rank 0 runs a workflow with the session in its options, and deals out shares of
/// the particles whenever it backprojects; the other ranks run <see cref="Workflows.MpiWorker"/>.
/// </summary>
public sealed class MpiSession
{
    /// <summary>MPI counts bytes in 32 bits.</summary>
    private const int ParticlesPerMessage = 1 << 20;

    private static readonly string[] LauncherSizes = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
    private readonly MpiLibrary _mpi;

    private MpiSession(MpiLibrary mpi)
    {
        _mpi = mpi;
        (Rank, Size) = (mpi.Rank, mpi.Size);
        long machine = BitConverter.ToInt64(SHA256.HashData(Encoding.UTF8.GetBytes(Environment.MachineName)));
        RanksOnThisMachine = mpi.Gather(machine).Count(other => other == machine);
    }

    public int Rank { get; }

    public int Size { get; }

    internal int RanksOnThisMachine { get; }

    /// <summary>Joins the job that launched this process. A process can do so once.</summary>
    /// <exception cref="InputException">There is no MPI library, or it is not the launcher's.</exception>
    public static MpiSession Start()
    {
        var session = new MpiSession(MpiLibrary.Start());
        string? launched =
            LauncherSizes.Select(Environment.GetEnvironmentVariable).FirstOrDefault(size => size is not null);
        if (int.TryParse(launched, CultureInfo.InvariantCulture, out int ranks) && ranks != session.Size)
        {
            // Each rank would do the whole job alone, and all would write the same files.
            throw new InputException(
                null,
                null,
                $"{ranks} ranks were launched, but the MPI library sees {session.Size}.",
                "Set FUSIONBRIDGE_MPI_LIBRARY to the launcher's own library; under srun, "
                + "add --mpi=pmix for Open MPI or --mpi=pmi2 for MPICH.");
        }

        return session;
    }

    /// <summary>Leaves the job in good order. Rank 0 dismisses the others with it.</summary>
    public void Finish()
    {
        for (int rank = 1; Rank == 0 && rank < Size; rank++)
        {
            _mpi.Send([new Order(Count: -1, HasImages: false, HasCore: false)], rank);
        }

        _mpi.Finish();
    }

    /// <summary>
    /// Ends every rank, this one too. After a failure it is the only way not to leave the others waiting.
    /// </summary>
    public void Abort(int exitCode) => _mpi.Abort(exitCode);

    /// <summary>
    /// On rank 0: sends the other ranks their shares, which are runs of the set, and returns its own.
    /// </summary>
    internal ParticleSet Deal(ParticleSet set, FourierSums sums)
    {
        for (int rank = 1; rank < Size; rank++)
        {
            ReadOnlySpan<Particle> share = Share(rank).Span;
            _mpi.Send([new Order(share.Length, set.Images is not null, sums.Core is not null)], rank);
            for (int start = 0; start < share.Length; start += ParticlesPerMessage)
            {
                _mpi.Send(share.Slice(start, Math.Min(ParticlesPerMessage, share.Length - start)), rank);
            }
        }

        return set with { Particles = Share(0) };

        ReadOnlyMemory<Particle> Share(long rank) =>
            set.Particles[(int)(rank * set.Count / Size)..(int)((rank + 1) * set.Count / Size)];
    }

    /// <summary>On the other ranks: waits for the next share; null when dismissed.</summary>
    internal (Order Order, Particle[] Particles)? AwaitShare(CancellationToken cancellation)
    {
        Order order = default;
        _mpi.Receive(new Span<Order>(ref order), 0, cancellation);
        var share = new Particle[Math.Max(order.Count, 0)];
        for (int start = 0; start < share.Length; start += ParticlesPerMessage)
        {
            _mpi.Receive(share.AsSpan(start, Math.Min(ParticlesPerMessage, share.Length - start)), 0, cancellation);
        }

        return order.Count < 0 ? null : (order, share);
    }

    /// <summary>On every rank: adds all sums into rank 0's, and tells it how many images all ranks skipped.</summary>
    internal int Collect(FourierSums sums, int skipped, Workers workers)
    {
        // Meeting by messages first lets the ranks that are early sleep, and be interrupted.
        for (int rank = 1, theirs = 0; Rank == 0 && rank < Size; rank++, skipped += theirs)
        {
            _mpi.Receive(new Span<int>(ref theirs), rank, workers.Cancellation);
        }

        for (int rank = 1; Rank == 0 && rank < Size; rank++)
        {
            _mpi.Send([skipped], rank);
        }

        if (Rank > 0)
        {
            _mpi.Send([skipped], 0);
            _mpi.Receive(new Span<int>(ref skipped), 0, workers.Cancellation);
        }

        for (FourierSums? part = sums; part is not null; part = part.Core)
        {
            for (int piece = 0; piece < part.PieceCount; piece++)
            {
                _mpi.Reduce(part.Piece(piece), isRoot: Rank == 0);
            }
        }

        return skipped;
    }

    /// <summary>On every rank: tells rank 0's screen which images the others left out.</summary>
    internal void Collect(ImageScreen? screen, CancellationToken cancellation)
    {
        RejectedImage[] images = Rank == 0 ? [] : [.. screen?.Rejected.Values ?? []];
        if (Rank > 0)
        {
            _mpi.Send([images.Length], 0);
            _mpi.Send<RejectedImage>(images, 0);
        }

        for (int rank = 1, count = 0; Rank == 0 && rank < Size; rank++)
        {
            _mpi.Receive(new Span<int>(ref count), rank, cancellation);
            _mpi.Receive<RejectedImage>(images = new RejectedImage[count], rank, cancellation);
            Array.ForEach(images, image => screen?.Add(image));
        }
    }

    internal readonly record struct Order(int Count, bool HasImages, bool HasCore);
}
