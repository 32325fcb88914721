using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Particles;

namespace FusionBridge.Workflows;

/// <summary>
/// The particles of a STAR file, a cryoSPARC file or a job's folder, whether or not they can be used.
/// </summary>
public sealed record ParticlesInspection : Inspection
{
    public required int Particles { get; init; }

    /// <summary>The rows of the optics table (none before RELION 3.1), or cryoSPARC's exposure groups.</summary>
    public required int OpticsGroups { get; init; }

    /// <summary>The first particle's, if the file states it.</summary>
    public required double? PixelSize { get; init; }

    /// <summary>The first particle's, if the file or its stack tells it.</summary>
    public required int? BoxSize { get; init; }

    public required bool HasOrientations { get; init; }

    public required bool HasCtf { get; init; }

    public required bool IsTomography { get; init; }

    /// <summary>"A", "px" or "both"; null without origins.</summary>
    public required string? OriginUnit { get; init; }

    /// <summary>The particles in half sets 1 and 2; null if none is given.</summary>
    public required IReadOnlyList<int>? HalfSets { get; init; }

    /// <summary>The particles in each class.</summary>
    public required IReadOnlyDictionary<int, int> Classes { get; init; }

    public required int Stacks { get; init; }

    /// <summary>Why a reconstruction would refuse these particles as they are; null if it would take them.</summary>
    public string? Problem { get; init; }

    /// <summary>From a job's folder, as are the diameter and the mask.</summary>
    public string? Symmetry { get; init; }

    public double? Diameter { get; init; }

    public string? Mask { get; init; }

    public IReadOnlyList<StarBlock> Blocks { get; init; } = [];

    internal static ParticlesInspection Of(
        ParticleCatalog catalog, RunOptions options, NoticeLog notices, CancellationToken cancellation)
    {
        OpticsRecord? first = catalog.Particles is [var particle, ..] ? catalog.Optics[particle.OpticsIndex] : null;
        int[] halves = [catalog.Particles.Count(p => p.HalfSet == 1), catalog.Particles.Count(p => p.HalfSet == 2)];
        var facts = new ParticlesInspection
        {
            Particles = catalog.Particles.Length,
            OpticsGroups = catalog.OpticsTable.Count,
            PixelSize = first?.PixelSizeAngstrom is { } size && double.IsFinite(size) ? size : null,
            BoxSize = (int?)first?[OpticsLabel.ImageSize],
            HasOrientations = catalog.OrientationFault is null,
            HasCtf = catalog.HasCtf,
            IsTomography = catalog.TomographySign is not null,
            OriginUnit = catalog.ShiftUnit switch
            {
                ShiftUnit.Angstrom => "A",
                ShiftUnit.Pixel => "px",
                ShiftUnit.Both => "both",
                _ => null,
            },
            HalfSets = halves.Sum() > 0 ? halves : null,
            Classes = new SortedDictionary<int, int>(catalog.ClassSizes.ToDictionary()),
            Stacks = catalog.Stacks.Count,
        };
        try
        {
            (ParticleSet set, ImageCopies copies, _) =
                ParticleLoader.Assemble(catalog, options, openStacks: true, null, notices, cancellation);
            set.Images?.Dispose();
            ParticlePreparation.Apply(set, catalog.Particles, copies, ParticleLoader.Overrides(options), notices);
            return facts with { BoxSize = set.FirstImageOptics.BoxSize };
        }
        catch (InputException refusal)
        {
            return facts with { Problem = refusal.Message };
        }
    }

    private protected override IEnumerable<(string, string?)> Facts() =>
    [
        ("kind", IsTomography ? "particles from tomography" : "particles"),
        ("tables", Describe(Blocks)),
        ("particles", $"{Particles}, in {Stacks} {(Stacks == 1 ? "stack" : "stacks")}"),
        ("optics groups", OpticsGroups == 0 ? "no table" : $"{OpticsGroups}"),
        ("pixel size", Angstrom(PixelSize) ?? "not given"),
        ("box", BoxSize is null ? null : $"{BoxSize} pixels"),
        ("orientations", HasOrientations ? "yes" : "no"),
        ("origins", OriginUnit switch { "A" => "in Å", "px" => "in pixels", "both" => "in both units", _ => "none" }),
        ("CTF", HasCtf ? "yes" : "no"),
        ("half sets", HalfSets is null ? "none" : string.Join(" and ", HalfSets)),
        ("classes", Classes.Count < 2 ? null : string.Join(", ", Classes.Select(size => $"{size.Key} ({size.Value})"))),
        ("symmetry", Symmetry),
        ("diameter", Angstrom(Diameter)),
        ("mask", Mask),
        ("usable", Problem is null ? "yes" : $"no: {Problem}"),
    ];
}
