using System.Text.Json;
using System.Text.Json.Nodes;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>The section "harmonic" of report.json. What needs a curve is null without one.</summary>
/// <param name="Scale">The factor from the curve's intensities to the shells' I.</param>
internal sealed record HarmonicSummary(string? Selector, double? Scale, IReadOnlyList<HarmonicSummary.Shell> Shells)
{
    private static readonly JsonNamingPolicy Naming = JsonNamingPolicy.SnakeCaseLower;
    private static readonly JsonSerializerOptions Options = new() { PropertyNamingPolicy = Naming };

    public static HarmonicSummary Of(ParticleShell[] shells, FusedShell[]? fused, double? scale) => new(
        fused is null ? null : Name(ShellSampling.DefaultSelector),
        scale,
        [.. shells.Select((shell, i) => Describe(shell, fused?[i]))]);

    public JsonObject ToJson() => JsonSerializer.SerializeToNode(this, Options)!.AsObject();

    private static Shell Describe(ParticleShell shell, FusedShell? fused) => new(
        shell.Q,
        shell.Sampling.Degree,
        shell.Sampling.Rank,
        fused?.Intensity,
        shell.EmOnly.Power,
        fused?.Roots,
        fused?.Choice,
        fused?.FellBack,
        fused is null ? null : Name(fused.Outcome));

    private static string Name(Enum value) => Naming.ConvertName(value.ToString());

    /// <summary>The figures of <see cref="FusedShell"/>, under the same names.</summary>
    internal sealed record Shell(
        double QInverseAngstrom,
        int Degree,
        int Rank,
        double? Intensity,
        double LowerBound,
        IReadOnlyList<double>? Roots,
        int? Choice,
        bool? FellBack,
        string? Outcome);
}
