namespace FusionBridge.Diagnostics;

/// <summary>Whether a curve and a map can show the same molecule.</summary>
/// <param name="Cause">The likely reason for a refusal, such as "oligomer"; null if there is none.</param>
/// <param name="Message">The finding, its cause and the remedy, in whole sentences.</param>
internal sealed record Compatibility(
    bool Compatible, string? Cause, string Message, IReadOnlyList<CompatibilityTest> Tests)
{
    /// <summary>Whether the curve is to be fused. Force cannot help one that could not even be compared.</summary>
    public bool Admits(bool force) => Compatible || (force && Tests.Count > 0);
}

/// <summary>A figure and the range that the same molecule would give.</summary>
/// <param name="Name">"size", "bound" or "misfit".</param>
internal sealed record CompatibilityTest(string Name, double Value, double Low, double High)
{
    public bool Passed => Value >= Low && Value <= High;
}
