using FusionBridge.Formats;
using FusionBridge.Microscopy;

namespace FusionBridge.Particles;

/// <summary>
/// The steps that all particles take, whatever they came from: checks, the user's corrections and half sets.
/// </summary>
internal static class ParticlePreparation
{
    /// <summary>Holds a set that was built in memory to the rules for files.</summary>
    public static void Validate(ParticleSet set)
    {
        Require(set.Count > 0 && set.Optics.Count > 0 ? null : "There are no particles, or no optics groups.", null);
        for (int i = 0; i < set.Optics.Count; i++)
        {
            Require(ParticleRules.Fault(set.Optics[i]), new RowPlace("optics group", i + 1));
        }

        for (int i = 0; i < set.Count; i++)
        {
            ref readonly Particle particle = ref set.Particles.Span[i];
            string? fault = (uint)particle.OpticsIndex >= set.Optics.Count
                ? $"Its optics index is {particle.OpticsIndex}, but must be from 0 to {set.Optics.Count - 1}."
                : particle.Image.Stack < 0 || particle.Image.Index < 0 ? "Its image's address is negative."
                : ParticleRules.Fault(particle);
            Require(fault, new RowPlace("particle", i + 1));
        }

        void Require(string? fault, RowPlace? place)
        {
            if (fault is not null)
            {
                throw new InputException(set.SourcePath, place?.ToString(), fault, "Check the values and their units.");
            }
        }
    }

    /// <param name="particles">The set's particles, in an array that may be changed and that the result keeps.</param>
    public static (ParticleSet Set, bool HasGivenHalfSets) Apply(
        ParticleSet set, Particle[] particles, ImageCopies copies, ParticleOverrides overrides, NoticeLog notices)
    {
        set = set with { Particles = particles };
        if (overrides.PixelSizeAngstrom is { } pixelSize && pixelSize != set.PixelSizeAngstrom)
        {
            notices.Inform(
                $"The pixel size is set to {pixelSize:G6} Å, from {set.PixelSizeAngstrom:G6} Å. "
                + "Origins keep their length in pixels; defoci are unchanged.");
            set = Rescale(set, particles, pixelSize);
        }

        if (overrides.PhaseFlipped)
        {
            set = set with { Optics = [.. set.Optics.Select(Flipped)] };
        }

        if (set.Optics.DistinctBy(group => (group.BoxSize, group.PixelSizeAngstrom)).Count() > 1)
        {
            notices.Inform(
                $"The optics groups differ in box or pixel size. The maps have {set.BoxSize} voxels of "
                + $"{set.PixelSizeAngstrom:G6} Å a side.");
        }

        WarnOfUnits(set, notices);
        return (set, HalfSets.Assign(particles, copies, overrides.KeepsLoneHalf, set.Images is not null, notices));
    }

    private static OpticsGroup Flipped(OpticsGroup group) =>
        group.CtfState == CtfState.Raw ? group with { CtfState = CtfState.PhaseFlipped } : group;

    /// <summary>A calibration is wrong by one factor for all groups.</summary>
    private static ParticleSet Rescale(ParticleSet set, Particle[] particles, double pixelSize)
    {
        double stated = set.PixelSizeAngstrom, factor = pixelSize / stated;
        foreach (ref Particle particle in particles.AsSpan())
        {
            particle = ParticleSetBuilder.ScaleShift(particle, factor);
        }

        return set with
        {
            Optics = [.. set.Optics.Select(group => group with
            {
                PixelSizeAngstrom = group.PixelSizeAngstrom / stated * pixelSize,
                DetectorTransfer = group.DetectorTransfer is { } transfer ? s => transfer(s * factor) : null,
            })],
        };
    }

    private static void WarnOfUnits(ParticleSet set, NoticeLog notices)
    {
        int offCentre = 0, nearFocus = 0, overFocus = 0;
        foreach (ref readonly Particle particle in set.Particles.Span)
        {
            OpticsGroup group = set.Optics[particle.OpticsIndex];
            float shift = Math.Max(Math.Abs(particle.Pose.ShiftXAngstrom), Math.Abs(particle.Pose.ShiftYAngstrom));
            offCentre += shift > group.BoxSize * group.PixelSizeAngstrom / 2 ? 1 : 0;
            nearFocus += group.CtfState != CtfState.None && Math.Abs(particle.Ctf.DefocusUAngstrom) < 20 ? 1 : 0;
            overFocus += group.CtfState != CtfState.None && particle.Ctf.DefocusUAngstrom < 0 ? 1 : 0;
        }

        if (offCentre > 0)
        {
            notices.Warn(
                $"The origins of {offCentre} particles lie outside their images. Check their unit and the pixel size.");
        }

        if (Math.Max(nearFocus, overFocus) > set.Count / 2)
        {
            notices.Warn(
                "Most defoci are negative or under 20 Å. They are read in Å, with underfocus positive: "
                + "check their unit and sign.");
        }
    }
}

/// <summary>What the user knows better than the particles' table.</summary>
/// <param name="KeepsLoneHalf">Whether particles that are all in one half set stay there, or are split anew.</param>
internal sealed record ParticleOverrides(double? PixelSizeAngstrom, bool PhaseFlipped, bool KeepsLoneHalf);
