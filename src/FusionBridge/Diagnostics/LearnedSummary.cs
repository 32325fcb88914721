namespace FusionBridge.Diagnostics;

/// <summary>What the learned prior did to the best map, and on what evidence.</summary>
/// <param name="SkippedBecause">Null if the network was tested.</param>
/// <param name="PowerShare">The power of what it added, over the whole map's.</param>
internal sealed record LearnedSummary(string? SkippedBecause, double PowerShare, IReadOnlyList<LearnedBand> Bands)
{
    public static LearnedSummary Skipped(string reason) => new(reason, 0, []);

    /// <summary>One sentence, without its full stop.</summary>
    public string InWords()
    {
        LearnedBand[] used = [.. Bands.Where(band => band.Weight > 0)];
        return (SkippedBecause, used) switch
        {
            (not null, _) => $"The learned prior was not used: {SkippedBecause}",
            (_, []) => "The learned prior predicts hidden data no better than the solver, so it changed nothing",
            _ => $"The learned prior passed its test from {Words.Angstrom(used[0].FromAngstrom)} to "
                + $"{Words.Angstrom(used[^1].ToAngstrom)}, where it gives up to "
                + $"{Words.Percent(used.Max(band => band.PowerShare))} of the map's power",
        };
    }
}

/// <summary>The test on hidden data in one band of resolution.</summary>
/// <param name="SolverCorrelation">Of the solver's map with the hidden data.</param>
/// <param name="NetworkCorrelation">The same with the network's whole change.</param>
/// <param name="Weight">How much of that change goes into the map, from 0 to 1.</param>
/// <param name="RemainingError">The share of the solver's squared misfit that is left at that weight.</param>
internal sealed record LearnedBand(
    double FromAngstrom,
    double ToAngstrom,
    double SolverCorrelation,
    double NetworkCorrelation,
    double Weight,
    double RemainingError)
{
    /// <summary>The power of what the network added in this band, over the map's.</summary>
    public double PowerShare { get; init; }
}
