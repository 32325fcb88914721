using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>The hidden files of <see cref="AtomicFile"/>, which only a process that is killed leaves behind.</summary>
internal static partial class Drafts
{
    // Even at three bytes a character, a draft's name stays within 255 bytes.
    private const int MaxStemLength = 72;

    public static string NewPath(string path) => Path.Combine(
        Path.GetDirectoryName(path)!, $".{Stem(path)}.{Random.Shared.NextInt64():X16}.partial");

    /// <summary>Removes the drafts of one file that no process holds open.</summary>
    public static void RemoveAbandoned(string path) =>
        RemoveAbandonedIn(Path.GetDirectoryName(path)!, stem => stem == Stem(path));

    /// <summary>Removes the drafts in a folder that no process holds open.</summary>
    public static void RemoveAbandonedIn(string folder) => RemoveAbandonedIn(folder, _ => true);

    private static string Stem(string path) => string.Concat(Path.GetFileName(path).Take(MaxStemLength));

    private static void RemoveAbandonedIn(string folder, Func<string, bool> isMeant) => Try(() =>
    {
        foreach (string draft in Directory.Exists(folder) ? Directory.GetFiles(folder, ".*.partial") : [])
        {
            if (Name().Match(Path.GetFileName(draft)) is { Success: true } name && isMeant(name.Groups[1].Value))
            {
                Try(() =>
                {
                    File.OpenHandle(draft, FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
                    File.Delete(draft);
                });
            }
        }
    });

    private static void Try(Action tidy)
    {
        try
        {
            tidy();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // It is in use, or another user's.
        }
    }

    [GeneratedRegex(@"^\.(.+)\.[0-9A-F]{16}\.partial$")]
    private static partial Regex Name();
}
