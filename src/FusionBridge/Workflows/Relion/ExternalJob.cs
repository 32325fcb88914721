using System.ComponentModel;
using FusionBridge.Formats;

namespace FusionBridge.Workflows;

/// <summary>
/// Runs a fusion as an External job of RELION 3.1 to 5. The pipeliner reads no exit code: it watches the job's folder
/// for a marker, and asks for an abort by putting a file there.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ExternalJob
{
    private const string Success = "RELION_JOB_EXIT_SUCCESS", Failure = "RELION_JOB_EXIT_FAILURE";
    private const string Aborted = "RELION_JOB_EXIT_ABORTED";
    private const string AbortRequest = "RELION_JOB_ABORT_NOW", Nodes = "RELION_OUTPUT_NODES.star";
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.25);

    /// <summary>
    /// However it ends, it leaves one marker. A curve that does not fit is a failure, with the other maps written.
    /// </summary>
    /// <param name="directory">The job's folder as RELION gave it, from the project's folder.</param>
    /// <param name="options">
    /// Called within the job, so that bad arguments too leave a marker. The output goes to the job's folder.
    /// </param>
    public static FuseResult Run(
        string directory,
        Func<FuseOptions> options,
        FileScope scope,
        IProgress<RunEvent>? progress = null,
        CancellationToken cancellation = default)
    {
        string folder = scope.Resolve(directory), marker = Failure;
        string[] markers =
            [Path.Combine(folder, Success), Path.Combine(folder, Failure), Path.Combine(folder, Aborted)];
        OutputGuard.RequireSafe(markers, []);
        Array.ForEach(markers, AtomicFile.Remove);
        using var abort = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var finished = new CancellationTokenSource();
        var watcher = new Thread(() => Watch(Path.Combine(folder, AbortRequest), abort, finished.Token));
        watcher.Start();
        try
        {
            FuseResult result =
                FuseWorkflow.Run(options() with { OutputDirectory = directory, Scope = scope }, progress, abort.Token);
            if (result.Refusal is null)
            {
                AtomicFile.Write(Path.Combine(folder, Nodes), stream => WriteNodes(stream, directory, result.Files));
                marker = Success;
            }

            return result;
        }
        catch (OperationCanceledException)
        {
            marker = Aborted;
            throw;
        }
        finally
        {
            finished.Cancel();
            watcher.Join();
            AtomicFile.Remove(Path.Combine(folder, AbortRequest));
            AtomicFile.Write(Path.Combine(folder, marker), _ => { });
        }
    }

    /// <summary>
    /// Polls, since a request from the GUI's machine raises no event on a cluster node's view of the disk.
    /// </summary>
    private static void Watch(string request, CancellationTokenSource abort, CancellationToken finished)
    {
        do
        {
            if (File.Exists(request))
            {
                abort.Cancel();
            }
        }
        while (!finished.WaitHandle.WaitOne(PollInterval));
    }

    /// <summary>RELION 3.1 reads only the type's number, and later versions only its label.</summary>
    private static void WriteNodes(Stream stream, string directory, IEnumerable<string> files)
    {
        using var star = new StarWriter(stream);
        star.BeginTable("output_nodes", "rlnPipeLineNodeName", "rlnPipeLineNodeType", "rlnPipeLineNodeTypeLabel");
        foreach (string name in files.Select(file => Path.GetFileName(file)))
        {
            (int Number, string Label)? type = Path.GetExtension(name) switch
            {
                ".star" => (3, "ParticleGroupMetadata.star.relion"),
                ".mrc" when name.Contains("_half", StringComparison.Ordinal) => (10, "DensityMap.mrc.halfmap"),
                ".mrc" => (6, "DensityMap.mrc"),
                _ => null,
            };
            if (type is var (number, label))
            {
                star.WriteRow(Path.Join(directory, name), number, label);
            }
        }
    }
}
