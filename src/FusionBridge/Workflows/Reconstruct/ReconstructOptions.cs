namespace FusionBridge.Workflows;

/// <summary>The options of a plain reconstruction.</summary>
public sealed record ReconstructOptions : RunOptions
{
    /// <summary>The MRC file to write; null to only return the map.</summary>
    public string? OutputPath { get; init; }

    /// <summary>1 or 2 for one half set; null for all particles.</summary>
    public int? Subset { get; init; }
}
