using FusionBridge.Workflows;

namespace FusionBridge.Cli;

/// <summary>Every option's flag. A verb has those whose property its options record has.</summary>
internal static class Flags
{
    public static IReadOnlyList<Flag> All { get; } =
    [
        new("--out DIR", nameof(FuseOptions.OutputDirectory), "The folder for the maps and the report."),
        new("--out MAP", nameof(ReconstructOptions.OutputPath), "The MRC file to write."),
        new("--html FILE", nameof(CheckOptions.HtmlPath), "Also write a page with the plots."),
        new("--saxs CURVE", nameof(FuseOptions.CurvePath), "The SAXS curve. Without it there is no fused.mrc."),
        new("--saxs-curve N", nameof(FuseOptions.CurveNumber), "Which curve, if the file has several."),
        new("--saxs-unit", nameof(FuseOptions.CurveUnit), "q is in 1/Å or 1/nm. Default: as file or particle tell."),
        new("--method", nameof(FuseOptions.Method), "Default: constrained. harmonic is the paper's method."),
        new("--mask MASK", nameof(FuseOptions.MaskPath), "A map that is above zero wherever the particle may be."),
        new("--diameter A", nameof(FuseOptions.DiameterAngstrom), "A sphere that holds the particle. Default: found."),
        new("--force", nameof(FuseOptions.Force), "Fuse even a curve that does not fit the particles."),
        new("--keep-poses", nameof(FuseOptions.KeepPoses), "Take the poses as given, and leave no junk out."),
        new("--validate", nameof(FuseOptions.Validate), "Also solve without the most tilted images, and test on them."),
        new("--no-learned", nameof(FuseOptions.NoLearned), "Leave out the network that adds fine detail in the gap."),
        new("--half-maps H1 H2", nameof(FuseOptions.HalfMaps), "Read these, or the job's own, and no image."),
        new("--subset 1|2", nameof(ReconstructOptions.Subset), "Use only this half set."),
        new("--seeds N", nameof(PaperOptions.Seeds), "Repeat whatever is random with the seeds 1 to N."),
        new("--sym GROUP", nameof(RunOptions.Symmetry), "Cn, Dn, T, O, or I1 to I4. Default: the job's, or C1."),
        new("--class N", nameof(RunOptions.ClassNumber), "Use only the particles of this class."),
        new("--image-root DIR", nameof(RunOptions.ImageRoot), "Look for the image stacks here first."),
        new("--pixel-size A", nameof(RunOptions.PixelSizeAngstrom), "In Å, if the file has none or a wrong one."),
        new("--phase-flipped", nameof(RunOptions.PhaseFlipped), "The images are already phase-flipped."),
        new("--resolution A", nameof(RunOptions.ResolutionLimitAngstrom), "Leave out finer detail, to save time."),
        new("--threads N", nameof(RunOptions.Threads), "Default: every core."),
        new("--overwrite", nameof(RunOptions.Overwrite), "Replace an existing result."),
    ];

    /// <summary>The library's messages, with flags for options.</summary>
    public static OptionTerms Terms { get; } = new FlagTerms();

    private sealed class FlagTerms : OptionTerms
    {
        public override string Name(string property) => All.First(flag => flag.Property == property).Name;

        public override string Setting(string property, object value) => value switch
        {
            true => Name(property),
            Enum choice => $"{Name(property)} {OptionChoices.WordFor(choice)}",
            _ => FormattableString.Invariant($"{Name(property)} {value}"),
        };
    }
}

/// <param name="Usage">The flag, and after it what the help calls its value.</param>
/// <param name="Property">The options record's, whose type says how the value is parsed.</param>
internal sealed record Flag(string Usage, string Property, string Description)
{
    public string Name => Usage.Split(' ')[0];

    public string ValueName => Usage[Name.Length..].TrimStart();
}
