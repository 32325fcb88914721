using FusionBridge.Formats;
using FusionBridge.Microscopy;

namespace FusionBridge.Particles;

/// <summary>Turns a catalog into particles that can be reconstructed, or says why it cannot.</summary>
internal static class ParticleSetBuilder
{
    /// <summary>
    /// Refuses what no option and no stack could mend. It comes first, as its causes explain all others.
    /// </summary>
    public static void RequireUsable(ParticleCatalog catalog, int? classNumber)
    {
        if (catalog.TomographySign is { } sign)
        {
            throw Error(
                $"These particles come from tomography: {sign}.", "FusionBridge takes single-particle images only.");
        }

        if (catalog.Particles.Length == 0)
        {
            throw (classNumber, catalog.ClassSizes.Count) switch
            {
                (null, _) => Error("Its table of particles has no rows.", "Give a file with particles."),
                (_, 0) => Error("A class was asked for, but the particles have none.", $"Leave out {Mention.Class}."),
                _ => Error($"No particle is in class {classNumber}.", $"Choose one of {DescribeClasses(catalog)}."),
            };
        }

        if (catalog.OrientationFault is { } fault)
        {
            throw Error(
                $"The particles have no 3D orientations: {fault}.",
                "Give the particles of a 3D refinement or classification.");
        }

        InputException Error(string problem, string remedy) => new(catalog.Source, null, problem, remedy);
    }

    public static string DescribeClasses(ParticleCatalog catalog) => string.Join(
        ", ",
        catalog.ClassSizes.OrderBy(size => size.Key).Take(50).Select(size => $"{size.Key} ({size.Value} particles)"));

    /// <summary>Takes over the catalog's particles, whose shifts become Å.</summary>
    /// <param name="geometryOf">What is known of a stack's images.</param>
    public static ParticleSet Build(
        ParticleCatalog catalog, OpticsBuilder optics, Func<int, ImageGeometry?> geometryOf, NoticeLog notices)
    {
        // Without rlnImageSize, one setting may have stacks of several boxes, and becomes a group for each.
        SortedDictionary<(int Record, int? Box), OpticsGroup> groups = [];
        Dictionary<(int Record, int Stack), (int, int?)> keys = [];
        foreach (ref readonly Particle particle in catalog.Particles.AsSpan())
        {
            (int record, int stack) = (particle.OpticsIndex, particle.Image.Stack);
            if (!keys.ContainsKey((record, stack)))
            {
                ImageGeometry? images = geometryOf(stack);
                (int, int?) key = keys[(record, stack)] = (record, images?.BoxSize);
                groups[key] = groups.GetValueOrDefault(key) ?? optics.Build(catalog.Optics[record], images);
                if (images is { } known)
                {
                    optics.Compare(catalog.Optics[record], known);
                }
            }
        }

        OpticsGroup[] list = [.. groups.Values];
        Dictionary<(int, int?), int> positions =
            groups.Keys.Index().ToDictionary(group => group.Item, group => group.Index);
        Dictionary<(int, int), int> indices = keys.ToDictionary(key => key.Key, key => positions[key.Value]);
        foreach (ref Particle particle in catalog.Particles.AsSpan())
        {
            int index = indices[(particle.OpticsIndex, particle.Image.Stack)];
            double scale = catalog.ShiftUnit == ShiftUnit.Pixel ? list[index].PixelSizeAngstrom : 1;
            particle = ScaleShift(particle, scale) with { OpticsIndex = index };
        }

        TellOfAssumptions(catalog, notices);
        return new ParticleSet(list, catalog.Particles, null) { SourcePath = catalog.Source };
    }

    public static Particle ScaleShift(in Particle particle, double factor) => particle with
    {
        Pose = particle.Pose with
        {
            ShiftXAngstrom = (float)(particle.Pose.ShiftXAngstrom * factor),
            ShiftYAngstrom = (float)(particle.Pose.ShiftYAngstrom * factor),
        },
    };

    private static void TellOfAssumptions(ParticleCatalog catalog, NoticeLog notices)
    {
        if (!catalog.HasCtf)
        {
            notices.Warn("The particles have no defocus (rlnDefocusU), so no CTF is corrected.");
        }

        if (!catalog.CtfColumns.Contains(CtfLabel.DefocusAngle)
            && catalog.Particles.Any(particle => particle.Ctf.DefocusUAngstrom != particle.Ctf.DefocusVAngstrom))
        {
            notices.Warn("The particles are astigmatic, but have no rlnDefocusAngle; zero is assumed.");
        }

        if (catalog.ShiftUnit == ShiftUnit.None)
        {
            notices.Warn(
                "The particles have no origins (rlnOriginXAngst, rlnOriginYAngst), so zero is assumed. "
                + "That blurs the map, unless the images were centred.");
        }

        if (catalog.ShiftUnit == ShiftUnit.Pixel && catalog.OpticsTable.Count > 0)
        {
            notices.Warn(
                "The origins are in pixels (rlnOriginX, rlnOriginY) beside an optics table. They are applied; "
                + "RELION would ignore them.");
        }

        if (catalog.IsHelical)
        {
            notices.Warn("These are segments of filaments (rlnHelicalTubeID). No helical symmetry is applied, "
                + "and a filament that crosses the box is not the particle that a SAXS curve describes.");
        }
    }
}
