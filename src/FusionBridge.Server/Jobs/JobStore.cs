using System.Text;
using System.Text.Json;
using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using FusionBridge.Formats;
using Google.Protobuf;
using Microsoft.Extensions.Logging;

namespace FusionBridge.Server.Jobs;

/// <summary>
/// Jobs on disk: a folder each, with its record and its outputs. The record is written last, so an output that it
/// lists is whole. A job's request is there only until it starts. Removing it needs no room on the disk, so no job can
/// run twice.
/// </summary>
internal sealed class JobStore(string folder, ILogger logger)
{
    // A format's version is in its name, so that a later server can keep another format beside this one.
    private const string RecordName = "job.v1.json", RequestName = "request.v1.json";
    private static readonly JsonParser Parser = new(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));

    /// <summary>The jobs of earlier servers as they were last stored, oldest first.</summary>
    public IEnumerable<Job> ReadAll() => (Directory.Exists(folder) ? new DirectoryInfo(folder).GetDirectories() : [])
        .Select(Read).OfType<Job>().OrderBy(job => job.CreatedMs);

    /// <summary>Null if the job had started, or if its request cannot be read.</summary>
    public WaitingRequest? ReadRequest(string id)
    {
        string path = Path.Combine(folder, id, RequestName);
        try
        {
            return File.Exists(path) ? WaitingRequest.Read(path) : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or JsonException)
        {
            logger.RequestUnreadable(id, e.Message);
            return null;
        }
    }

    public void Add(Job job, WaitingRequest request) => Change(() =>
    {
        using AtomicFile waiting = AtomicFile.Draft(Path.Combine(folder, job.Id, RequestName), request.WriteTo);
        using AtomicFile record = DraftRecord(job);
        waiting.Commit();
        record.Commit();
    });

    public void Save(Job job) => Change(() =>
    {
        using AtomicFile record = DraftRecord(job);
        record.Commit();
    });

    public void SaveOutput(string id, Product product) =>
        Change(() => AtomicFile.Write(OutputPath(id, product.Info.Name), product.WriteTo));

    public FileStream OpenOutput(string id, string name) => File.Exists(OutputPath(id, name))
        ? new(InputFile.OpenHandle(OutputPath(id, name)), FileAccess.Read, bufferSize: 0)
        : throw new MissingInputException(
            null, null, $"{name} of job {id} has been removed from the server's disk.", "Start the job again.");

    public void DropRequest(string id) => Change(() => AtomicFile.Remove(Path.Combine(folder, id, RequestName)));

    public void DropOutputs(string id) => Change(() => StateFolder.Remove(OutputPath(id, "")));

    public void Delete(string id) => Change(() =>
    {
        // Should the server die in between, no record is left that promises outputs.
        AtomicFile.Remove(Path.Combine(folder, id, RecordName));
        StateFolder.Remove(Path.Combine(folder, id));
    });

    public long BytesOf(string id) => StateFolder.FileSizes(Path.Combine(folder, id)).Sum();

    private static void Change(Action change)
    {
        try
        {
            change();
        }
        catch (Exception e) when (e is InputException or IOException or UnauthorizedAccessException)
        {
            throw StateQuota.WriteFailure(e is InputException { InnerException: { } cause } ? cause : e);
        }
    }

    private AtomicFile DraftRecord(Job job) => AtomicFile.Draft(
        Path.Combine(folder, job.Id, RecordName), stream => stream.Write(Encoding.UTF8.GetBytes(job.ToString())));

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
