using FusionBridge.Formats;
using FusionBridge.Microscopy;

namespace FusionBridge.Particles;

/// <summary>Writes some of the input's rows as a STAR file, with every column and every other table.</summary>
/// <param name="given">Particle i is the i-th row of the source's class.</param>
/// <param name="rowFor">What to write for particle i; null to leave its row out.</param>
internal sealed class ParticleRewriter(SourceTables source, ParticleSet given, Func<int, Particle?> rowFor)
{
    public void Write(Stream stream)
    {
        // RELION converts a file from before 3.1 only if that does not claim to be of 3.1.
        using var star = new StarWriter(stream) { StatesVersion = source.HasOpticsTable };
        foreach ((string block, TableReader table, bool holdsParticles) in source.Read())
        {
            if (holdsParticles)
            {
                WriteParticles(star, block, table);
                continue;
            }

            star.BeginTable(block, [.. table.Labels]);
            while (table.NextRow())
            {
                star.WriteRow(Values(table, table.Labels.Count));
            }
        }
    }

    private static object[] Values(TableReader table, int count) =>
        [.. Enumerable.Range(0, count).Select(i => i < table.Labels.Count ? table.Text(i).ToString() : "")];

    private void WriteParticles(StarWriter star, string block, TableReader table)
    {
        (string Label, Func<Particle, object> Of)[] changing = [.. ChangingColumns(table)];
        List<string> labels = [.. table.Labels, .. changing.Select(c => c.Label).Where(label => !table.Has(label))];
        int[] places =
            [.. changing.Select(c => labels.FindIndex(l => l.Equals(c.Label, StringComparison.OrdinalIgnoreCase)))];
        int classColumn = table.Find("rlnClassNumber"), index = 0;
        star.BeginTable(block, [.. labels]);
        while (table.NextRow())
        {
            if ((source.ClassNumber is null || table.Integer(classColumn) == source.ClassNumber)
                && index++ < given.Count && rowFor(index - 1) is { } particle)
            {
                // A value that did not change keeps its digits.
                object[] values = Values(table, labels.Count);
                foreach ((int place, (string label, Func<Particle, object> of)) in places.Zip(changing))
                {
                    bool isKept = place < table.Labels.Count && label != "rlnRandomSubset"
                        && of(particle).Equals(of(given.Particles.Span[index - 1]));
                    values[place] = isKept ? values[place] : of(particle);
                }

                star.WriteRow(values);
            }
        }

        if (index != given.Count)
        {
            throw new InputException(
                table.Source,
                null,
                $"It had {given.Count} particles when the run began, and now has {index}.",
                "Run again, and leave the file as it is meanwhile.");
        }
    }

    private IEnumerable<(string, Func<Particle, object>)> ChangingColumns(TableReader table)
    {
        yield return ("rlnAngleRot", particle => particle.Pose.RotDegrees);
        yield return ("rlnAngleTilt", particle => particle.Pose.TiltDegrees);
        yield return ("rlnAnglePsi", particle => particle.Pose.PsiDegrees);
        bool hasPixels = table.Has("rlnOriginX"), hasAngstrom = table.Has("rlnOriginXAngst");
        if (hasAngstrom || (!hasPixels && source.HasOpticsTable))
        {
            float stated = (float)(source.PixelSizeAngstrom / given.PixelSizeAngstrom);
            yield return ("rlnOriginXAngst", particle => stated * particle.Pose.ShiftXAngstrom);
            yield return ("rlnOriginYAngst", particle => stated * particle.Pose.ShiftYAngstrom);
        }

        if (hasPixels || (!hasAngstrom && !source.HasOpticsTable))
        {
            yield return ("rlnOriginX", particle => particle.Pose.ShiftXAngstrom / PixelSize(particle));
            yield return ("rlnOriginY", particle => particle.Pose.ShiftYAngstrom / PixelSize(particle));
        }

        yield return ("rlnCtfScalefactor", particle => particle.Ctf.Scale);
        yield return ("rlnRandomSubset", particle => particle.HalfSet);

        float PixelSize(Particle particle) => (float)given.Optics[particle.OpticsIndex].PixelSizeAngstrom;
    }
}
