using FusionBridge.Microscopy;

namespace FusionBridge.Formats;

/// <summary>
/// What a table says of its particles, before any stack is opened and whether or not they can be used.
/// </summary>
internal sealed record ParticleCatalog
{
    public required string? Source { get; init; }

    /// <summary>Their shifts are in <see cref="ShiftUnit"/>, and their half set is 0 where none is given.</summary>
    public required Particle[] Particles { get; init; }

    /// <summary>The distinct settings that the particles use.</summary>
    public required IReadOnlyList<OpticsRecord> Optics { get; init; }

    /// <summary>Empty where the table names no images.</summary>
    public required IReadOnlyList<StackName> Stacks { get; init; }

    /// <summary>The particles of each class, with those that were left out.</summary>
    public required IReadOnlyDictionary<int, int> ClassSizes { get; init; }

    public required ShiftUnit ShiftUnit { get; init; }

    /// <summary>The parts of the CTF that the particles or their optics groups state.</summary>
    public required IReadOnlyList<CtfLabel> CtfColumns { get; init; }

    public bool HasCtf => CtfColumns.Contains(CtfLabel.DefocusU);

    /// <summary>See <see cref="ParticleOrigins.Keys"/>.</summary>
    public required IReadOnlyList<long> Origins { get; init; }

    /// <summary>Why the angles are no 3D orientations; null if they are.</summary>
    public required string? OrientationFault { get; init; }

    /// <summary>What shows that these particles come from tomograms; null if nothing does.</summary>
    public required string? TomographySign { get; init; }

    public required bool IsHelical { get; init; }

    /// <summary>The rows of the optics table; none before RELION 3.1.</summary>
    public IReadOnlyList<OpticsRecord> OpticsTable { get; init; } = [];

    /// <summary>
    /// Completes each particle's optics from the table's row with its id, and puts the groups in that order.
    /// </summary>
    public ParticleCatalog Join(IReadOnlyList<OpticsRecord> table)
    {
        Dictionary<double, int> rowOfId = [];
        foreach ((int row, OpticsRecord group) in table.Index())
        {
            double id = group[OpticsLabel.OpticsGroup] ?? row + 1;
            if (!rowOfId.TryAdd(id, row))
            {
                throw new InputException(
                    Source,
                    $"{group.Place}",
                    $"Optics group {id} is defined twice.",
                    "Give each group its own number.");
            }
        }

        int[] rows = [.. Optics.Select(RowOf)];
        int[] order = [.. Enumerable.Range(0, rows.Length).OrderBy(index => rows[index])];
        int[] newIndex = [.. Enumerable.Range(0, rows.Length).OrderBy(position => order[position])];
        CtfLabel[] inherited = [.. table[0].Ctf.Select(part => part.Label).Except(CtfColumns)];
        foreach (ref Particle particle in Particles.AsSpan())
        {
            int index = particle.OpticsIndex;
            particle = inherited.Length == 0 ? particle : Inherit(particle, table[rows[index]], inherited);
            particle = particle with { OpticsIndex = newIndex[index] };
        }

        bool holdsVolumes = table.Any(group => group[OpticsLabel.ImageDimensionality] == 3);
        return this with
        {
            Optics = [.. order.Select(index => Optics[index].Over(table[rows[index]]))],
            OpticsTable = table,
            CtfColumns = [.. CtfColumns, .. inherited],
            TomographySign = TomographySign ?? (holdsVolumes ? "rlnImageDimensionality is 3" : null),
        };

        int RowOf(OpticsRecord used) => used[OpticsLabel.OpticsGroup] switch
        {
            null when table.Count == 1 => 0,
            null => throw new InputException(
                Source,
                null,
                $"There are {table.Count} optics groups, but the particles have no rlnOpticsGroup.",
                "Restore that column."),
            double id => rowOfId.TryGetValue(id, out int row) ? row : throw new InputException(
                Source,
                $"{used.Place}",
                $"The particle is in optics group {id}, which the optics table lacks.",
                "Add that group to the table."),
        };
    }

    private Particle Inherit(Particle particle, OpticsRecord group, CtfLabel[] labels)
    {
        CtfParameters ctf = particle.Ctf;
        foreach ((CtfLabel label, float value) in group.Ctf)
        {
            if (labels.Contains(label))
            {
                // The second defocus is the first, unless a label after this one says otherwise.
                ctf = ctf.With(label, value);
                ctf = label == CtfLabel.DefocusU ? ctf.With(CtfLabel.DefocusV, value) : ctf;
            }
        }

        particle = particle with { Ctf = ctf };
        return ParticleRules.Fault(particle) is { } fault
            ? throw new InputException(Source, $"{group.Place}", fault, "Check the value and its unit.")
            : particle;
    }
}
