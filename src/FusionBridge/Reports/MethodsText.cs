using FusionBridge.Alignment;
using FusionBridge.Diagnostics;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Reports;

/// <summary>A paragraph for a paper's methods. It tells only of the steps that this run took.</summary>
internal sealed record MethodsText(string Text, IReadOnlyList<string> References)
{
    private const string Lyu =
        "Lyu S, Wülker C, Pan Y, Jayaraman AS, Zheng J, Cai Y, Chirikjian GS (2019). Cross-modal fusion between data "
        + "in SAXS and cryo-EM for biomolecular structure determination. arXiv:1908.03306.";

    private const string Baldwin =
        "Baldwin PR, Lyumkis D (2020). Non-uniformity of projection distributions attenuates resolution in cryo-EM. "
        + "Prog Biophys Mol Biol 150, 160-183.";

    public static MethodsText Of(ReportDocument report)
    {
        ParticleFacts particles = report.Particles;
        string?[] sentences =
        [
            $"Preferred orientation was corrected with FusionBridge {report.Version}, which builds on Lyu et al. "
            + $"(2019), from {(report.Inputs["half_map_1"] is null ? "" : "the half maps and poses of ")}"
            + $"{particles.Count:N0} particles with {particles.Symmetry} symmetry, in a box of {particles.BoxSize} "
            + $"voxels of {particles.PixelSizeAngstrom:0.###} Å",
            Poses(report.Poses),
            $"The views had an SCF* of {report.Coverage.ScfStar:F2} (Baldwin and Lyumkis, 2020), and left "
            + $"{Percent(report.Coverage.UnsampledShare)} of all directions unsampled",
            Solver(report),
            Curve(report),
            Learned(report.Learned),
            report.Sharpening is { } sharp
                ? $"For model building the map was filtered to {Angstrom(sharp.CutoffAngstrom)}"
                    + (sharp.BFactor < 0 ? $" and sharpened with a B-factor of {sharp.BFactor:F0} Å²" : "")
                : null,
            Resolution(report.Resolution, particles.HalvesAreIndependent),
            "Density in the unsampled directions is inferred, and no resolution is claimed for it",
        ];
        return new(string.Join(' ', sentences.OfType<string>().Select(sentence => $"{sentence}.")), [Lyu, Baldwin]);
    }

    public Markup ToHtml() => Markup.Of(
        $"""
        <section id="methods"><h2>For your paper's methods</h2><blockquote>{Text}</blockquote>
        <ul>{References.Select(reference => Markup.Of($"<li>{reference}</li>"))}</ul></section>
        """);

    private static string Poses(PoseSummary poses) => poses.Changes is { } changes
        ? $"After {changes.Junk:N0} images were rejected as junk, the rest were "
            + (changes.TiltsFoundAnew ? "given new tilts, since the refinement had mixed both hands, and " : "")
            + $"realigned to the other half set's corrected map at {Angstrom(changes.ResolutionAngstrom)}, with a "
            + $"median change of {changes.MedianTurnDegrees:F1}°"
            + (poses.Depth is { Factor: not 1 and var depth }
                ? $", and the depth along the favoured view was scaled by {depth:F2}"
                : "")
        : "The poses were used as given";

    private static string Solver(ReportDocument report)
    {
        string extent = report.Inputs["mask"] is null
            ? $"a particle {Angstrom((double?)report.Solver["diameter_angstrom"])} across"
            : "a given mask";
        string limit = (double?)report.Settings["resolution_limit_angstrom"] is { } finest
            ? $", using data to {Angstrom(finest)}"
            : "";
        return report.Harmonic is null
            ? $"Poorly sampled directions were filled in under positivity and a flat solvent outside {extent}{limit}"
            : $"The coarsest Fourier shells were completed with spherical harmonics{limit}";
    }

    private static string Curve(ReportDocument report)
    {
        string curve = report.Saxs?.Guinier is { } guinier
            ? $"A SAXS curve (Rg {Angstrom(guinier.RgAngstrom)})"
            : "A SAXS curve";
        return (report.Saxs, report.CurveChange) switch
        {
            (null, _) => "No SAXS curve was used",
            (_, null) => $"{curve} did not pass the test against the particles, and was not used",
            ({ Compatible: var passed }, var change) =>
                $"{curve} {(passed ? "passed the test against the particles and" : "failed its test, yet")} was "
                + $"imposed on the map's spherically averaged intensity, which changed the map by {Percent(change)}",
        };
    }

    private static string? Learned(LearnedSummary? learned) =>
        learned?.Bands.Where(band => band.Weight > 0).ToArray() is [var first, ..] used
            ? $"A neural network trained on other molecules added detail from {Angstrom(first.FromAngstrom)} to "
                + $"{Angstrom(used[^1].ToAngstrom)}, weighted by how well it predicted withheld data"
            : null;

    private static string Resolution(HalfMapResolution halves, bool independent) =>
        $"The uncorrected half maps{(independent ? "" : ", which were not refined independently,")} agreed to "
        + $"{Angstrom(halves.ResolutionAngstrom)}{(halves.ReachesLastShell ? ", the last shell" : "")} (unmasked FSC "
        + $"of 0.143), and by direction from {Angstrom(halves.BestConeAngstrom)} to "
        + Angstrom(halves.WorstConeAngstrom);
}
