using System.Text;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Reports;

namespace FusionBridge.Workflows;

/// <summary>
/// The folder that receives a fusion's files: all of them or none, and never mixed with an earlier run's.
/// </summary>
internal sealed class FuseFolder(string directory)
{
    private static readonly (string Name, Func<ReportInputs, DensityMap?> Of)[] Maps =
    [
        ("plain.mrc", found => found.Plain),
        ("plain_half1_unfil.mrc", found => found.PlainHalf1),
        ("plain_half2_unfil.mrc", found => found.PlainHalf2),
        ("em_only.mrc", found => found.EmOnly),
        ("fused.mrc", found => found.Fused),
        ("sharpened.mrc", found => found.Sharpened),
        ("confidence.mrc", found => found.Confidence),
    ];

    /// <summary>report.json comes last and goes first, so that a folder which has it is complete.</summary>
    public IReadOnlyList<string> Paths { get; } =
        [.. Maps.Select(map => map.Name)
            .Concat(ChimeraXFiles.Names)
            .Concat([ParticleStars.RefinedName, ParticleStars.RejectedName, "report.html", "report.json"])
            .Select(name => Path.Combine(directory, name))];

    /// <summary>
    /// Makes the report while the maps go to disk. Every file has a hidden name at first, so that a failure leaves an
    /// earlier result as it was.
    /// </summary>
    public FuseResult Write(ReportInputs found, ParticleStars? stars, bool overwrite, ParticleRun run)
    {
        var drafts = new AtomicFile?[Paths.Count];
        try
        {
            FuseResult result = null!;
            run.Workers.Together(() => result = FuseReporting.Finish(found, stars, run), DraftMaps);

            Action<double> report = run.Context.Stage("Writing");
            foreach ((string name, int i) in ChimeraXFiles.Names.Select((name, i) => (name, Maps.Length + i)))
            {
                drafts[i] = result.ChimeraXFiles.TryGetValue(name, out string? text) ? DraftText(Paths[i], text) : null;
            }

            drafts[^4] = stars is null ? null : AtomicFile.Draft(Paths[^4], stars.Refined.WriteTo);
            drafts[^3] = stars is null ? null : AtomicFile.Draft(Paths[^3], stars.Rejected.WriteTo);
            drafts[^2] = DraftText(Paths[^2], result.ReportHtml);
            drafts[^1] = DraftText(Paths[^1], result.ReportJson);
            run.Workers.Cancellation.ThrowIfCancellationRequested();
            OutputGuard.RequireFree(Paths, overwrite);
            foreach (string earlier in Paths.Reverse())
            {
                AtomicFile.Remove(earlier);
            }

            Array.ForEach(drafts, draft => draft?.Commit());
            report(1);
            return result with { Files = [.. Paths.Where((_, i) => drafts[i] is not null)] };
        }
        finally
        {
            Array.ForEach([.. drafts.Reverse()], draft => draft?.Dispose());
        }

        void DraftMaps()
        {
            for (int i = 0; i < Maps.Length; i++)
            {
                run.Workers.Cancellation.ThrowIfCancellationRequested();
                if (Maps[i].Of(found) is { } map)
                {
                    drafts[i] = AtomicFile.Draft(Paths[i], stream => MrcFile.Write(stream, map));
                }
            }
        }
    }

    private static AtomicFile DraftText(string path, string text) =>
        AtomicFile.Draft(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
}
