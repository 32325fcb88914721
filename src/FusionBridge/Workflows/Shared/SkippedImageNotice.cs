using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Particles;
using static System.FormattableString;

namespace FusionBridge.Workflows;

/// <summary>Counts and names the images that were left out.</summary>
internal static class SkippedImageNotice
{
    private const int MostNames = 10;

    /// <param name="sets">What was read.</param>
    /// <param name="skipped">The rows of those sets that gave no spectrum.</param>
    /// <param name="source">The images' own source, which knows their files.</param>
    public static void Give(
        ParticleSet[] sets, int skipped, ImageScreen screen, IImageSource source, NoticeLog notices)
    {
        ILookup<bool, RejectedImage> byFiniteness = sets
            .SelectMany(set => set.Where(particle => screen.Rejected.ContainsKey(particle.Image)).Particles.ToArray())
            .Select(particle => screen.Rejected[particle.Image])
            .OrderBy(image => (image.Address.Stack, image.Address.Index))
            .ToLookup(image => image.Fault != ImageFault.NotFinite);
        int total = sets.Sum(set => set.Count), outliers = byFiniteness[true].Count();
        Tell(skipped - outliers, "hold NaN or infinite pixels", [.. byFiniteness[false].Distinct()]);
        Tell(outliers, "lie far outside the rest", [.. byFiniteness[true].Distinct()]);

        void Tell(int count, string fault, RejectedImage[] images)
        {
            string names = string.Join(", ", images.Take(MostNames).Select(image => Describe(image, source)));
            string more = images.Length > MostNames ? $" and {images.Length - MostNames} more" : "";
            string list = images.Length == 0 ? "" : $": {names}{more}";
            if (count > 0)
            {
                notices.Warn($"{count} of {total} images {fault}, and are left out{list}.");
            }
        }
    }

    private static string Describe(RejectedImage image, IImageSource source)
    {
        (int stack, int index) = image.Address;
        string name =
            source is StackImageSource files ? $"{index + 1}@{files.Stacks[stack].Path}" : $"image {index + 1}";
        return image.Fault switch
        {
            ImageFault.Strong => Invariant($"{name} ({image.Factor:G3} times as strong)"),
            ImageFault.Pixel => Invariant($"{name} (a pixel {image.Factor:G3} times the usual extreme)"),
            ImageFault.Faint when image.Factor == 0 => $"{name} (blank)",
            ImageFault.Faint => Invariant($"{name} ({1 / image.Factor:G3} times as faint)"),
            _ => name,
        };
    }
}
