using System.Numerics.Tensors;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Numerics;
using static System.FormattableString;

namespace FusionBridge.Workflows;

/// <summary>
/// Reads and checks what a fusion takes besides its particles, so that a fault shows before the long work.
/// </summary>
internal static class FuseInputs
{
    private const int LeastBox = 16;

    /// <summary>The extent that the user or the refinement gave; null if it is to be found.</summary>
    public static Support? GivenSupport(FuseOptions options, ParticleRun run)
    {
        if (run.Set.BoxSize < LeastBox)
        {
            throw new InputException(
                run.Set.SourcePath,
                null,
                $"A box of {run.Set.BoxSize} pixels is too small to fuse.",
                $"Extract the particles in a box of {LeastBox} or more.");
        }

        double? radius =
            Radius(options.DiameterAngstrom ?? (options.MaskPath is null ? run.Loaded.DiameterAngstrom : null), run);
        if ((options.MaskPath ?? run.Loaded.MaskPath) is not { } path)
        {
            return radius is null ? null : new Support(radius.Value);
        }

        DensityMap mask = options.ReadMap(path, run);
        float peak = TensorPrimitives.Max(mask.Volume.Data);
        if (peak <= 0)
        {
            throw new InputException(
                path, null, "The mask has no voxel above zero.", "Give a mask that is 1 on the particle.");
        }

        if (TensorPrimitives.Min(mask.Volume.Data) < -peak / 5)
        {
            run.Notices.Warn($"{path} has voxels well below zero, so it may be no mask. All above zero is taken.");
        }

        Support within = Support.Within(mask);
        return within with { RadiusAngstrom = Math.Min(within.RadiusAngstrom, radius ?? run.Grid.WidthAngstrom / 2) };
    }

    /// <summary>Every file that the options name besides the particles.</summary>
    public static IEnumerable<string> Files(FuseOptions options) =>
        new[] { options.CurvePath, options.MaskPath, options.HalfMaps?.First, options.HalfMaps?.Second }
            .OfType<string>().Where(name => !options.IsInMemory(name)).Select(options.Scope.Resolve);

    private static double? Radius(double? diameter, ParticleRun run)
    {
        double least = 4 * run.Grid.PixelSizeAngstrom, width = run.Grid.WidthAngstrom;
        if (diameter is { } given && !(given >= least && double.IsFinite(given)))
        {
            throw new InputException(
                null,
                null,
                Invariant($"A diameter of {given} Å holds no particle."),
                Invariant($"Give {Mention.Diameter} in Å, from {least:F0} to {width:F0}."));
        }

        if (diameter > width)
        {
            run.Notices.Warn(
                Invariant($"The diameter of {diameter:F0} Å exceeds the box, so the box's {width:F0} Å is used."));
        }

        return diameter is null ? null : Math.Min(diameter.Value, width) / 2;
    }
}
