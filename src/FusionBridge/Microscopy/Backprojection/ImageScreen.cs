using System.Collections.Concurrent;
using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>Why an image is left out.</summary>
internal enum ImageFault
{
    NotFinite,
    Strong,
    Faint,
    Pixel,
}

/// <param name="Factor">The image's deviation, or its farthest pixel, over the usual one.</param>
internal readonly record struct RejectedImage(ImageAddress Address, ImageFault Fault, float Factor);

/// <summary>
/// A set's images, of which those far outside the rest are given a NaN, so that every reader leaves them out. The
/// limits come from a fixed sample of the whole set: no verdict depends on the threads, ranks or order of reading.
/// </summary>
internal sealed class ImageScreen : IImageSource
{
    /// <summary>The images that are read twice. They give the quartiles to a few per cent.</summary>
    internal const int SampleSize = 200;

    /// <summary>
    /// How far beyond the quartiles an image is left out. Defocus and ice change the contrast less than twofold, while
    /// an image at this limit brings the noise of 25 others.
    /// </summary>
    private const float Tolerance = 5;

    /// <summary>The fewest images whose quartiles are believed.</summary>
    private const int LeastSample = 20;

    private readonly IImageSource _images;
    private readonly NoticeLog _notices;
    private readonly ConcurrentDictionary<ImageAddress, RejectedImage> _rejected = [];

    // Binning changes the grey scale, so each size of image has limits of its own.
    private readonly Dictionary<int, Lazy<Quartiles?>> _usualByPixels;

    /// <param name="set">Its images stay the caller's to dispose of.</param>
    public ImageScreen(ParticleSet set, NoticeLog notices)
    {
        (_images, _notices) = (set.Images!, notices);
        _usualByPixels = set.Optics.Select(group => group.BoxSize).Distinct()
            .ToDictionary(box => box * box, box => new Lazy<Quartiles?>(() => Measure(set, box)));
    }

    /// <summary>Those of the images read so far.</summary>
    public IReadOnlyDictionary<ImageAddress, RejectedImage> Rejected => _rejected;

    public void Read(ImageAddress address, Span<float> pixels)
    {
        _images.Read(address, pixels);
        if (Judge(pixels) is var (fault, factor))
        {
            Add(new(address, fault, factor));
            pixels[0] = float.NaN;
        }
    }

    /// <summary>Records a verdict, which may be another rank's.</summary>
    public void Add(RejectedImage image) => _rejected[image.Address] = image;

    public void Expect(ImageAddress address) => _images.Expect(address);

    public void Dispose()
    {
    }

    /// <summary>The mean is no part of either, since no map takes anything from it.</summary>
    private static (float Deviation, float Peak) SpreadOf(ReadOnlySpan<float> pixels)
    {
        var statistics = new Numerics.RunningStatistics();
        statistics.Add(pixels);
        double mean = statistics.Mean;
        return ((float)statistics.Deviation, (float)Math.Max(statistics.Maximum - mean, mean - statistics.Minimum));
    }

    private (ImageFault, float)? Judge(ReadOnlySpan<float> pixels)
    {
        (float deviation, float peak) = SpreadOf(pixels);
        if (!float.IsFinite(peak) && !TensorPrimitives.IsFiniteAll(pixels))
        {
            return (ImageFault.NotFinite, float.NaN);
        }

        if (_usualByPixels[pixels.Length].Value is not { } usual)
        {
            return null;
        }

        // One wild pixel raises the deviation too, but far less than the peak.
        (float strength, float height) = (deviation / usual.HighDeviation, peak / usual.HighPeak);
        return strength > Tolerance && height < 2 * strength && float.IsFinite(strength) ? (ImageFault.Strong, strength)
            : !(height <= Tolerance) ? (ImageFault.Pixel, height)
            : deviation < usual.LowDeviation / Tolerance ? (ImageFault.Faint, deviation / usual.LowDeviation)
            : null;
    }

    private Quartiles? Measure(ParticleSet set, int box)
    {
        ParticleSet alike =
            _usualByPixels.Count == 1 ? set : set.Where(particle => set.Optics[particle.OpticsIndex].BoxSize == box);
        float[] pixels = new float[box * box];
        List<(float Deviation, float Peak)> sample = [];
        foreach (Particle particle in alike.Sample(SampleSize).Particles.Span)
        {
            _images.Read(particle.Image, pixels);
            sample.Add(SpreadOf(pixels));
        }

        sample.RemoveAll(image => !float.IsFinite(image.Deviation));
        float[] deviations = [.. sample.Select(image => image.Deviation)];
        if (sample.Count < LeastSample || deviations.UpperQuartile() == 0)
        {
            return null;
        }

        var usual = new Quartiles(
            deviations.LowerQuartile(), deviations.UpperQuartile(), sample.Select(image => image.Peak).UpperQuartile());
        if (usual.HighDeviation > Tolerance * usual.LowDeviation)
        {
            _notices.Warn(FormattableString.Invariant(
                $"The images are not on one grey scale: a quarter deviate by at most {usual.LowDeviation:G3}, ")
                + FormattableString.Invariant($"and a quarter by at least {usual.HighDeviation:G3}. ")
                + "The strong ones dominate the map. Normalise the stacks, as relion_preprocess does.");
        }

        return usual;
    }

    private sealed record Quartiles(float LowDeviation, float HighDeviation, float HighPeak);
}
