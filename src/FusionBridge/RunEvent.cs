namespace FusionBridge;

/// <summary>What a long call tells its caller while it runs. Events may come from any thread.</summary>
public abstract record RunEvent;

/// <summary>A named stage has come this far, from 0 to 1.</summary>
public sealed record StageProgress(string Stage, double Fraction) : RunEvent;

/// <summary>Something that was assumed, chosen or found, which the user should know.</summary>
public sealed record Notice(NoticeLevel Level, string Text) : RunEvent;

public enum NoticeLevel
{
    Information,
    Warning,
}
