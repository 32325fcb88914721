using FusionBridge.Formats;

namespace FusionBridge.Workflows;

/// <summary>Checks, before the long work, that results can be written and that nothing would be lost by it.</summary>
internal static class OutputGuard
{
    public static void RequireFree(IEnumerable<string> outputs, bool overwrite)
    {
        foreach (string output in outputs)
        {
            if (Directory.Exists(output) || Path.EndsInDirectorySeparator(output))
            {
                throw new InputException(
                    output, null, "This is a folder, but a file is to be written here.", "Write the result elsewhere.");
            }

            if (Path.GetDirectoryName(output) is { } folder && File.Exists(folder))
            {
                throw new InputException(
                    folder, null, "This is a file, but a folder is needed here.", "Write the result elsewhere.");
            }

            if (!overwrite && File.Exists(output))
            {
                throw new OutputExistsException(output);
            }
        }
    }

    /// <summary>No output may replace an input, even when overwriting, and their folder must take files.</summary>
    public static void RequireSafe(IReadOnlyList<string> outputs, IEnumerable<string> inputs)
    {
        HashSet<string> existing = [.. outputs.Where(File.Exists).Select(FileScope.FollowLinks)];
        if (existing.Count > 0
            && inputs.FirstOrDefault(input => existing.Contains(FileScope.FollowLinks(input))) is { } clash)
        {
            throw new InputException(
                clash, null, "This input would be replaced by a result.", "Write the result elsewhere.");
        }

        AtomicFile.Draft(outputs[0], _ => { }).Dispose();
    }
}
