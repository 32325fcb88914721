using System.Text;
using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Formats;
using Google.Protobuf;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server.Jobs;

/// <summary>
/// Jobs on disk: a folder each, with its record and its outputs. The record is written last, so an output that it
/// lists is whole.
/// </summary>
internal sealed class JobStore(string folder, ILogger logger)
{
    // The format's version is in the name, so that a later server can keep another format beside this one.
    private const string RecordName = "job.v1.json";
    private static readonly JsonParser Parser = new(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));

    /// <summary>The jobs of earlier servers. Those that had not ended are marked as cut off.</summary>
    public IEnumerable<Job> Recover()
    {
        foreach (DirectoryInfo entry in Directory.CreateDirectory(folder).GetDirectories())
        {
            if (Read(entry) is not { } job)
            {
                continue;
            }

            if (!LiveJob.HasEnded(job))
            {
                job = new LiveJob(job).Ended(Failures.CutOff, []);
                DropOutputs(job.Id);
                Save(job);
                logger.JobEnded(job.Id, job.State, job.Failure.Message);
            }

            yield return job;
        }
    }

    public void Save(Job job) => AtomicFile.Write(
        Path.Combine(folder, job.Id, RecordName), stream => stream.Write(Encoding.UTF8.GetBytes(job.ToString())));

    public void SaveOutput(string id, Product product) =>
        AtomicFile.Write(OutputPath(id, product.Info.Name), product.WriteTo);

    public FileStream OpenOutput(string id, string name) =>
        new(InputFile.OpenHandle(OutputPath(id, name)), FileAccess.Read, bufferSize: 0);

    public void DropOutputs(string id) => StateFolder.Remove(OutputPath(id, ""));

    public void Delete(string id)
    {
        // Should the server die in between, no record is left that promises outputs.
        File.Delete(Path.Combine(folder, id, RecordName));
        StateFolder.Remove(Path.Combine(folder, id));
    }

    private string OutputPath(string id, string name) => Path.Combine(folder, id, "outputs", name);

    private Job? Read(DirectoryInfo entry)
    {
        try
        {
            if (entry.GetFiles("job.*").Length == 0)
            {
                entry.Delete(recursive: true);
                return null;
            }

            Job job = Parser.Parse<Job>(File.ReadAllText(Path.Combine(entry.FullName, RecordName)));
            job.Id = entry.Name;
            return job;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Protobuf's parse errors are IOExceptions too.
            logger.JobUnreadable(entry.FullName, e.Message);
            return null;
        }
    }
}
