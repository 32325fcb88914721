using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using static System.FormattableString;

namespace FusionBridge.Workflows;

/// <summary>
/// Tests the given symmetry against the data. Programs lay a group's axes differently, and a converted file does not
/// tell which program aligned it. The group is turned to fit the poses, so that the maps keep the input's frame.
/// </summary>
internal static class SymmetryCheck
{
    /// <summary>Symmetry shows at low resolution, for which a few thousand images are plenty.</summary>
    private const int MostParticles = 4000, MostSize = 48;

    /// <summary>Up to this asymmetry a group holds. Interpolation and pose errors leave a few per cent.</summary>
    private const double MostAsymmetry = 0.2;

    /// <summary>A finding needs so many standard errors.</summary>
    private const double Significance = 4;

    /// <summary>Sets the run's symmetry, before anything has used its axes.</summary>
    /// <param name="halfMaps">For a run without images.</param>
    public static void Apply(ParticleRun run, DensityMap[]? halfMaps = null)
    {
        if (run.Symmetry.Order == 1)
        {
            return;
        }

        MapGrid grid = run.Grid.Resized(Math.Min(run.Grid.Size, MostSize));
        using FourierSums first = new(grid), second = new(grid);
        ParticleSet[] sets = Halves(run.Set.Sample(MostParticles));
        foreach ((int half, FourierSums sums) in new[] { first, second }.Index())
        {
            Backprojector.Insert(sets[half], sums, run.Workers);
            if (halfMaps is not null)
            {
                MapUnfolder.Unfold(halfMaps[half].Volume, new Volume(grid.Size), sums, run.Workers);
            }
        }

        var meter = new AsymmetryMeter(first, second, run.Workers);
        run.Symmetry = Choose(run.Symmetry, run.Loaded.IsFromCryoSparc, meter.Of, run.Notices);
    }

    private static ParticleSet[] Halves(ParticleSet set)
    {
        ParticleSet[] halves = [set.Where(p => p.HalfSet == 1), set.Where(p => p.HalfSet == 2)];
        return halves.All(half => half.Count > 0)
            ? halves
            : [set.Where(p => p.Image.Index % 2 == 0), set.Where(p => p.Image.Index % 2 == 1)];
    }

    private static PointGroup Choose(
        PointGroup given, bool isFromCryoSparc, Func<PointGroup, Asymmetry> measure, NoticeLog notices)
    {
        PointGroup expected = isFromCryoSparc ? given.InCryoSparc() : given;
        Asymmetry found = measure(expected);
        (PointGroup best, Asymmetry least) = given.InEveryFrame()
            .Select(group => (group, Asymmetry: measure(group)))
            .MinBy(frame => frame.Asymmetry.Share + frame.Asymmetry.Error);
        bool isBetter = found.Share - least.Share > Significance * double.Hypot(found.Error, least.Error);
        if (isBetter && least.Share < found.Share / 2 && !Fails(least))
        {
            notices.Warn(
                $"The particles do not have symmetry {Describe(expected)} (correlation {Correlation(found)}), "
                + $"but they have {Describe(best)} ({Correlation(least)}). That is applied, and the maps keep the "
                + "frame of the poses.");
            return best;
        }

        if (Fails(found))
        {
            notices.Warn(
                $"The particles do not have symmetry {Describe(expected)}: they correlate with their rotated copy by "
                + $"only {Correlation(found)}. It is applied as asked, and blurs the map. Check {Mention.Symmetry}, "
                + "and that the refinement had the symmetry's axes in place.");
        }
        else if (expected != given)
        {
            notices.Inform($"The symmetry is {Describe(expected)}.");
        }

        return expected;
    }

    private static bool Fails(Asymmetry asymmetry) =>
        asymmetry.Share > MostAsymmetry && asymmetry.Share > Significance * asymmetry.Error;

    private static string Describe(PointGroup group) => $"{group.Name} with {group.OtherAxes ?? "RELION's axes"}";

    private static string Correlation(Asymmetry asymmetry) => Invariant($"{Math.Min(1 - asymmetry.Share, 1):F2}");
}
