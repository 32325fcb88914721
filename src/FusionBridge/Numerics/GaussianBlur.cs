using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FusionBridge.Numerics;

/// <summary>Blurs a volume, taking all outside it as zero.</summary>
internal static class GaussianBlur
{
    public static Volume Of(Volume source, double sigmaVoxels, Workers workers)
    {
        var result = new Volume(source.Size, workers);
        int size = source.Size, reach = Math.Min((int)Math.Ceiling(2.5 * sigmaVoxels), size - 1);
        float[] taps = [.. Enumerable.Range(-reach, 2 * reach + 1)
            .Select(i => (float)Math.Exp(-i * i / (2 * sigmaVoxels * sigmaVoxels)))];
        TensorPrimitives.Divide(taps, taps.Sum(), taps);

        // A plane is blurred along z, and its rows along y and then x. The line has zeros on both sides.
        var scratch = new PerThread<Scratch>(workers, () => new(new float[size * size], new float[size + 2 * reach]));
        workers.For(size, scratch, (z, space) =>
        {
            ConvolveAt(z, source.Data, space.Plane);
            for (int y = 0; y < size; y++)
            {
                ConvolveAt(y, space.Plane, space.Line.AsSpan(reach, size));
                Convolve(space.Line, step: 1, taps, result.Row(y, z));
            }
        });
        return result;

        // One plane of a volume, or one row of a plane, from those near it that exist.
        void ConvolveAt(int index, ReadOnlySpan<float> whole, Span<float> part)
        {
            int first = Math.Max(index - reach, 0), last = Math.Min(index + reach, size - 1);
            Span<float> present = taps.AsSpan(first - index + reach, last - first + 1);
            Convolve(whole[(first * part.Length)..], step: part.Length, present, part);
        }
    }

    /// <summary>result[i] = Σ taps[t]·source[i + t·step].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convolve(ReadOnlySpan<float> source, int step, ReadOnlySpan<float> taps, Span<float> result)
    {
        ref readonly float start = ref source[..((taps.Length - 1) * step + result.Length)][0];
        int lanes = Vector<float>.Count, i = 0;
        for (; i + 2 * lanes <= result.Length; i += 2 * lanes)
        {
            Vector<float> left = default, right = default;
            for (int t = 0, at = i; t < taps.Length; t++, at += step)
            {
                left = LaneMath.MultiplyAdd(Vector.LoadUnsafe(in start, (uint)at), taps[t], left);
                right = LaneMath.MultiplyAdd(Vector.LoadUnsafe(in start, (uint)(at + lanes)), taps[t], right);
            }

            left.CopyTo(result[i..]);
            right.CopyTo(result[(i + lanes)..]);
        }

        for (; i < result.Length; i++)
        {
            result[i] = 0;
            for (int t = 0; t < taps.Length; t++)
            {
                result[i] += taps[t] * source[i + t * step];
            }
        }
    }

    private sealed record Scratch(float[] Plane, float[] Line);
}
