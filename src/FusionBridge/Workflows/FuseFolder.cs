using System.Text;
using FusionBridge.Formats;
using FusionBridge.Numerics;

namespace FusionBridge.Workflows;

/// <summary>
/// The folder that receives a fusion's files: all of them or none, and never mixed with an earlier run's.
/// </summary>
internal sealed class FuseFolder(string directory)
{
    /// <summary>Each name, with what writes its content, or null where this result has none.</summary>
    private static readonly (string Name, Func<FuseResult, Action<Stream>?> Content)[] Layout =
    [
        ("plain.mrc", result => Map(result.Plain)),
        ("plain_half1_unfil.mrc", result => Map(result.PlainHalf1)),
        ("plain_half2_unfil.mrc", result => Map(result.PlainHalf2)),
        ("em_only.mrc", result => Map(result.EmOnly)),
        ("fused.mrc", result => Map(result.Fused)),
        ("report.html", result => Text(result.ReportHtml)),

        // It comes last and goes first, so that a folder which has it is complete.
        ("report.json", result => Text(result.ReportJson)),
    ];

    public IReadOnlyList<string> Paths { get; } = [.. Layout.Select(file => Path.Combine(directory, file.Name))];

    /// <summary>
    /// Writes every file under a hidden name first, so that a failure leaves an earlier result as it was.
    /// </summary>
    public IReadOnlyList<string> Write(FuseResult result, bool overwrite, Workers workers)
    {
        var drafts = new AtomicFile?[Layout.Length];
        try
        {
            workers.For(
                Layout.Length,
                i => drafts[i] = Layout[i].Content(result) is { } write ? AtomicFile.Draft(Paths[i], write) : null);
            workers.Cancellation.ThrowIfCancellationRequested();
            OutputGuard.RequireFree(Paths, overwrite);
            foreach (string earlier in Paths.Reverse())
            {
                AtomicFile.Remove(earlier);
            }

            Array.ForEach(drafts, draft => draft?.Commit());
            return [.. Paths.Where((_, i) => drafts[i] is not null)];
        }
        finally
        {
            Array.ForEach(drafts, draft => draft?.Dispose());
        }
    }

    private static Action<Stream> Text(string text) => stream => stream.Write(Encoding.UTF8.GetBytes(text));

    private static Action<Stream>? Map(DensityMap? map) => map is null ? null : stream => MrcFile.Write(stream, map);
}
