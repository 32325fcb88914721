using FusionBridge.Microscopy;

namespace FusionBridge.Particles;

/// <summary>Gives every particle a half set, and all copies of one image the same.</summary>
internal static class HalfSets
{
    private const int Seed = 1;
    private const string Caveat = "They were not refined apart, so the FSC of the halves is no gold standard.";

    /// <returns>Whether the halves are the refinement's own, and share no image.</returns>
    public static bool Assign(
        Span<Particle> particles, ImageCopies copies, bool keepsLoneHalf, bool hasImages, NoticeLog notices)
    {
        Span<int> counts = [0, 0, 0];
        foreach (ref readonly Particle particle in particles)
        {
            counts[particle.HalfSet]++;
        }

        bool isLoneHalf = counts[0] == 0 && (counts[1] == 0 || counts[2] == 0);
        if (isLoneHalf)
        {
            string fact = $"All particles are in half set {particles[0].HalfSet}.";
            notices.Warn(keepsLoneHalf ? fact : $"{fact} They are split anew at random (seed {Seed}). {Caveat}");
        }
        else if (counts[0] > 0)
        {
            notices.Warn(
                $"{counts[0]} of {particles.Length} particles have no half set, "
                + $"and are split at random (seed {Seed}). {Caveat}");
        }

        // Of each two in turn, one goes to each half, so the halves are even along the whole data set.
        var random = new Random(Seed);
        int drawn = 0, half = 0, moved = 0;
        for (int row = 0; row < particles.Length; row++)
        {
            ref Particle particle = ref particles[row];
            bool isGiven = particle.HalfSet != 0 && (keepsLoneHalf || !isLoneHalf);
            if (copies.FirstOf(row) is var first && first != row)
            {
                moved += isGiven && particle.HalfSet != particles[first].HalfSet ? 1 : 0;
                particle = particle with { HalfSet = particles[first].HalfSet };
            }
            else if (!isGiven)
            {
                half = drawn++ % 2 == 0 ? random.Next(1, 3) : 3 - half;
                particle = particle with { HalfSet = half };
            }
        }

        TellOfCopies(copies.Count, moved, particles.Length, notices);

        // Half maps that were made from the table as it stood cannot be mended.
        return counts[0] == 0 && !isLoneHalf && (moved == 0 || hasImages);
    }

    private static void TellOfCopies(int copies, int moved, int rows, NoticeLog notices)
    {
        string fact = $"{copies} of {rows} rows repeat the particle of an earlier row";
        if (moved > 0)
        {
            notices.Warn(
                $"{fact}, and {moved} of them are in the other half set. They are moved, so that each image is in one "
                + "half. Half maps that were made from this table share images, and flatter the resolution.");
        }
        else if (copies > 0)
        {
            notices.Inform(
                $"{fact}, as after a symmetry expansion or a join of overlapping selections. All copies of an image "
                + "are in one half set.");
        }
    }
}
