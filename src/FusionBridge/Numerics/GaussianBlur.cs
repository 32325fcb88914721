using System.Numerics.Tensors;

namespace FusionBridge.Numerics;

/// <summary>Blurs a volume, taking all outside it as zero.</summary>
internal static class GaussianBlur
{
    public static Volume Of(Volume volume, double sigmaVoxels, Workers workers)
    {
        var result = new Volume(volume.Size);
        Apply(volume, result, sigmaVoxels, workers);
        return result;
    }

    public static void Apply(Volume source, Volume result, double sigmaVoxels, Workers workers)
    {
        int size = source.Size, reach = Math.Min((int)Math.Ceiling(2.5 * sigmaVoxels), size - 1);
        float[] taps = [.. Enumerable.Range(-reach, 2 * reach + 1)
            .Select(i => (float)Math.Exp(-i * i / (2 * sigmaVoxels * sigmaVoxels)))];
        TensorPrimitives.Divide(taps, taps.Sum(), taps);

        // Each pass is a few scaled copies of one long run of memory. A gap of zeros keeps the rows apart along x.
        int pitch = size + reach;
        workers.For(size, () => (First: new float[size * pitch], Second: new float[size * pitch]), (z, scratch) =>
        {
            Span<float> plane = result.Plane(z);
            plane.Clear();
            for (int from = Math.Max(z - reach, 0); from <= Math.Min(z + reach, size - 1); from++)
            {
                TensorPrimitives.MultiplyAddEstimate(source.Plane(from), taps[from - z + reach], plane, plane);
            }

            Array.Clear(scratch.First);
            for (int y = 0; y < size; y++)
            {
                result.Row(y, z).CopyTo(scratch.First.AsSpan(y * pitch));
            }

            Convolve(scratch.First, taps, step: 1, scratch.Second);
            Convolve(scratch.Second, taps, step: pitch, scratch.First);
            for (int y = 0; y < size; y++)
            {
                scratch.First.AsSpan(y * pitch, size).CopyTo(result.Row(y, z));
            }
        });
    }

    private static void Convolve(ReadOnlySpan<float> source, float[] taps, int step, Span<float> result)
    {
        result.Clear();
        for (int tap = 0; tap < taps.Length; tap++)
        {
            int shift = (tap - taps.Length / 2) * step, length = source.Length - Math.Abs(shift);
            Span<float> target = result.Slice(Math.Max(-shift, 0), length);
            TensorPrimitives.MultiplyAddEstimate(source.Slice(Math.Max(shift, 0), length), taps[tap], target, target);
        }
    }
}
