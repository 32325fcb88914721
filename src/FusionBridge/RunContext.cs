using FusionBridge.Numerics;

namespace FusionBridge;

/// <summary>What every step of a long call shares: its threads and its ways of telling the caller.</summary>
internal sealed record RunContext(Workers Workers, NoticeLog Notices, IProgress<RunEvent>? Progress = null)
{
    /// <summary>Goes before each stage's name, where a call runs the same stages twice.</summary>
    public string? StagePrefix { get; init; }

    /// <summary>Announces a stage, and returns the callback that says how far it has come.</summary>
    public Action<double> Stage(string name)
    {
        name = StagePrefix is null ? name : $"{StagePrefix}: {char.ToLowerInvariant(name[0])}{name[1..]}";
        Progress?.Report(new StageProgress(name, 0));
        return fraction => Progress?.Report(new StageProgress(name, Math.Min(fraction, 1)));
    }
}
