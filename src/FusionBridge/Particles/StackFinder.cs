using FusionBridge.Formats;
using FusionBridge.Numerics;

namespace FusionBridge.Particles;

/// <summary>Finds a table's stacks and checks each of them, so that no long run ends at a missing image.</summary>
internal static class StackFinder
{
    // The work is waiting for a disk, often a network's, and not computing.
    private const int Threads = 8;

    public static ImageStack[] Find(
        ParticleCatalog catalog, ProjectPaths paths, NoticeLog notices, CancellationToken cancellation)
    {
        if (catalog.Stacks.Count == 0)
        {
            throw new InputException(
                catalog.Source,
                null,
                "The particles have no rlnImageName, so their images are unknown.",
                "Give a refinement's run_data.star.");
        }

        // A wrong root shows at the first stack, with no need to miss all the others.
        var stacks = new ImageStack[catalog.Stacks.Count];
        stacks[0] = Examine(catalog.Stacks[0], catalog.Source, paths);
        var failures = new InputException?[stacks.Length];
        new Workers(Threads, cancellation).For(stacks.Length, index =>
        {
            try
            {
                stacks[index] ??= Examine(catalog.Stacks[index], catalog.Source, paths);
            }
            catch (InputException failure)
            {
                failures[index] = failure;
            }
        });

        // Whichever thread failed first, the message is about the first bad stack in the table.
        if (failures.FirstOrDefault(failure => failure is not null) is { } first)
        {
            throw first;
        }

        RequireDistinct(catalog, stacks, paths);
        WarnOfOddities(catalog, stacks, paths, notices);
        return stacks;
    }

    private static ImageStack Examine(StackName name, string? source, ProjectPaths paths)
    {
        if (paths.Find(name.Path).FirstOrDefault() is not { } path)
        {
            string[] tried = [.. paths.Candidates(name.Path)];
            throw tried.Length == 0 ? new PathOutsideRootException(name.Path) : new MissingInputException(
                source,
                $"{name.Place}",
                $"The stack {name.Path} was not found. Tried: {string.Join(", ", tried)}.",
                $"Run from the project's folder, or name it with {Mention.ImageRoot}.");
        }

        ImageStack stack = ImageStack.Examine(path);
        if (!name.IsNumbered && stack.Count > 1)
        {
            throw new InputException(
                source,
                $"{name.Place}",
                $"{path} holds {stack.Count} sections, but the image name picks none.",
                "Write it as 000001@stack.mrcs. Subtomograms are not supported.");
        }

        return name.HighestImage <= stack.Count ? stack : throw new InputException(
            source,
            $"{name.Place}",
            $"This row asks for image {name.HighestImage}, but {path} holds {stack.Count} images.",
            "Check that the stack and the particles come from the same extraction.");
    }

    /// <summary>Stacks of one base name from several folders must not all be matched to the one that is left.</summary>
    private static void RequireDistinct(ParticleCatalog catalog, ImageStack[] stacks, ProjectPaths paths)
    {
        foreach (var names in catalog.Stacks.Index().GroupBy(s => stacks[s.Index].Path, s => s.Item.Path))
        {
            if (names.Count() > 1 && names.Any(name => paths.IsShortened(name, names.Key)))
            {
                throw new InputException(
                    catalog.Source,
                    null,
                    $"{names.First()} and {names.Last()} both lead to {names.Key}.",
                    $"Keep the stacks in their own folders under {Mention.ImageRoot}.");
            }
        }
    }

    /// <summary>Each oddity is told once, since a project's stacks are all alike.</summary>
    private static void WarnOfOddities(
        ParticleCatalog catalog, ImageStack[] stacks, ProjectPaths paths, NoticeLog notices)
    {
        string name = catalog.Stacks[0].Path;
        if (paths.Find(name).DistinctBy(FileScope.FollowLinks).Take(2).ToArray() is [string used, string other])
        {
            notices.Warn($"{name} is read from {used}, but {other} exists too. Choose with {Mention.ImageRoot}.");
        }

        if (catalog.Stacks.Index().FirstOrDefault(s => paths.IsShortened(s.Item.Path, stacks[s.Index].Path))
            is (int at, { Path: { } moved }))
        {
            notices.Inform($"Stacks are matched by the ends of their paths: {moved} is read from {stacks[at].Path}.");
        }

        if (stacks.OfType<MrcStack>().FirstOrDefault(stack => stack.Header.Axes is not [0, 1, 2]) is { } permuted)
        {
            notices.Warn($"{permuted.Path} has the axis order {string.Join(", ", permuted.Header.AxisWords)}. "
                + "Its images are read as stored, since RELION aligned them so.");
        }

        MrcStack? longest = stacks.OfType<MrcStack>().MaxBy(stack => stack.FileBytes - stack.Header.FileBytes);
        longest?.Header.WarnOfSpareBytes(longest.Path, longest.FileBytes, notices);
    }
}
