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

    public required bool HasCtf { get; init; }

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
        foreach (ref Particle particle in Particles.AsSpan())
        {
            particle = particle with { OpticsIndex = newIndex[particle.OpticsIndex] };
        }

        bool holdsVolumes = table.Any(group => group[OpticsLabel.ImageDimensionality] == 3);
        return this with
        {
            Optics = [.. order.Select(index => Optics[index].Over(table[rows[index]]))],
            OpticsTable = table,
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
}
