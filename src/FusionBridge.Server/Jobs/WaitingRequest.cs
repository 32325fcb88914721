using System.Text.Json;
using FusionBridge.Contract.V1;
using Google.Protobuf;

namespace FusionBridge.Server.Jobs;

/// <summary>What a later server needs to run a job that has not started.</summary>
/// <param name="Root">The root under which its paths were meant.</param>
/// <param name="UploadBytes">Tells whether its upload is still whole.</param>
/// <param name="OutputBytes">The room that is kept for its outputs.</param>
internal sealed record WaitingRequest(Request Request, string? Root, long UploadBytes, long OutputBytes)
{
    /// <summary>A field that is not known here is an error: the job must not run without one of its options.</summary>
    public static WaitingRequest Read(string path)
    {
        Stored stored = JsonSerializer.Deserialize<Stored>(File.ReadAllBytes(path), JsonSerializerOptions.Web)
            ?? throw new JsonException("It is empty.");
        Request request = JsonParser.Default.Parse<Request>(stored.Request.ToString());
        return new(request, stored.Root, stored.UploadBytes, stored.OutputBytes);
    }

    public void WriteTo(Stream stream) => JsonSerializer.Serialize(
        stream,
        new Stored(JsonElement.Parse(JsonFormatter.Default.Format(Request)), Root, UploadBytes, OutputBytes),
        JsonSerializerOptions.Web);

    private sealed record Stored(JsonElement Request, string? Root, long UploadBytes, long OutputBytes);
}
