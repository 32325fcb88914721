using System.Runtime.InteropServices;

namespace FusionBridge.Cluster;

/// <summary>
/// The few MPI calls that we make, on the world communicator of the system's Open MPI or MPICH. The two differ in their
/// handles, which are addresses in one and small numbers in the other; both fit the register of a native integer.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    private const string Override = "FUSIONBRIDGE_MPI_LIBRARY";
    private const int ThreadSerialized = 2, Tag = 0, StatusBytes = 64;
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    private readonly nint _library, _world, _byte, _float, _sum, _inPlace;

    private MpiLibrary(nint library)
    {
        _library = library;
        bool isOpenMpi = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world);
        (_world, _byte, _float, _sum, _inPlace) = isOpenMpi
            ? (world, Export("ompi_mpi_byte"), Export("ompi_mpi_float"), Export("ompi_mpi_op_sum"), (nint)1)
            : (0x44000000, 0x4c00010d, 0x4c00040a, 0x58000003, -1);
    }

    public int Rank => Query("MPI_Comm_rank");

    public int Size => Query("MPI_Comm_size");

    /// <summary>Loads the library that goes with the launcher, and initialises it.</summary>
    public static MpiLibrary Start()
    {
        // MPICH's launcher and Slurm's PMI-2 set PMI_SIZE; Open MPI speaks PMIx.
        string[] names = Environment.GetEnvironmentVariable(Override) is { Length: > 0 } chosen ? [chosen]
            : Environment.GetEnvironmentVariable("PMI_SIZE") is null ? [.. OpenMpi, .. Mpich] : [.. Mpich, .. OpenMpi];
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library))
            {
                var mpi = new MpiLibrary(library);
                int provided;
                var initialise = (delegate* unmanaged<int*, byte***, int, int*, int>)mpi.Export("MPI_Init_thread");
                Check(initialise(null, null, ThreadSerialized, &provided));
                return mpi;
            }
        }

        throw new InputException(
            null,
            null,
            $"No MPI library was found; tried {string.Join(", ", names)}.",
            $"Load your MPI module, or set {Override} to the library's path.");
    }

    public void Send<T>(ReadOnlySpan<T> values, int to)
        where T : unmanaged
    {
        fixed (T* start = values)
        {
            var send = (delegate* unmanaged<void*, int, nint, int, int, nint, int>)Export("MPI_Send");
            Check(send(start, checked(values.Length * sizeof(T)), _byte, to, Tag, _world));
        }
    }

    /// <summary>
    /// Sleeps until the message is there: MPI itself would spin, and take a core from ranks that work.
    /// </summary>
    public void Receive<T>(Span<T> values, int from, CancellationToken cancellation)
        where T : unmanaged
    {
        byte* status = stackalloc byte[StatusBytes];
        var probe = (delegate* unmanaged<int, int, nint, int*, void*, int>)Export("MPI_Iprobe");
        for (int arrived = 0; arrived == 0; cancellation.WaitHandle.WaitOne(arrived == 0 ? 2 : 0))
        {
            cancellation.ThrowIfCancellationRequested();
            Check(probe(from, Tag, _world, &arrived, status));
        }

        fixed (T* start = values)
        {
            var receive = (delegate* unmanaged<void*, int, nint, int, int, nint, void*, int>)Export("MPI_Recv");
            Check(receive(start, checked(values.Length * sizeof(T)), _byte, from, Tag, _world, status));
        }
    }

    /// <summary>Adds every rank's values into those of rank 0.</summary>
    public void Reduce(Span<float> values, bool isRoot)
    {
        fixed (float* start = values)
        {
            var reduce = (delegate* unmanaged<void*, void*, int, nint, nint, int, nint, int>)Export("MPI_Reduce");
            void* from = isRoot ? (void*)_inPlace : start, to = isRoot ? start : null;
            Check(values.IsEmpty ? 0 : reduce(from, to, values.Length, _float, _sum, 0, _world));
        }
    }

    /// <summary>Every rank's value, by rank.</summary>
    public long[] Gather(long value)
    {
        long[] all = new long[Size];
        fixed (long* start = all)
        {
            var gather = (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, int>)Export("MPI_Allgather");
            Check(gather(&value, sizeof(long), _byte, start, sizeof(long), _byte, _world));
        }

        return all;
    }

    public void Abort(int exitCode) => _ = ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(_world, exitCode);

    public void Finish() => Check(((delegate* unmanaged<int>)Export("MPI_Finalize"))());

    private static void Check(int code)
    {
        if (code != 0)
        {
            throw new InvalidOperationException($"An MPI call failed with code {code}.");
        }
    }

    private nint Export(string name) => NativeLibrary.TryGetExport(_library, name, out nint address)
        ? address
        : throw new InputException(
            null, null, $"The MPI library has no {name}.", $"Set {Override} to Open MPI's or MPICH's library.");

    private int Query(string function)
    {
        int value;
        Check(((delegate* unmanaged<nint, int*, int>)Export(function))(_world, &value));
        return value;
    }
}
