using FusionBridge.Numerics;

namespace FusionBridge.Tests.Numerics;

/// <summary>Vector kernels over voxels and pixels, against plain loops.</summary>
public sealed class VolumeKernelTests
{
    [Theory]
    [InlineData(19, 1.1)]
    [InlineData(4, 3.0)]
    public void Blurring_equals_the_plain_sum_with_zeros_outside(int size, double sigma)
    {
        var volume = new Volume(size, Noise(size * size * size, offset: 0));
        int[] near = [.. Enumerable.Range(-3, 7)];
        double total = near.Sum(Tap);

        Volume blurred = GaussianBlur.Of(volume, sigma, new Workers(2));

        for (int i = 0; i < volume.Data.Length; i += 7)
        {
            (int x, int y, int z) = (i % size, i / size % size, i / size / size);
            double expected = Along(x, u => Along(y, v => Along(z, w => volume[u, v, w])));
            Assert.Equal(expected, blurred.Data[i], 1e-6);
        }

        double Tap(int step) => Math.Exp(-step * step / (2 * sigma * sigma));

        double Along(int at, Func<int, double> value) =>
            near.Where(step => at + step >= 0 && at + step < size).Sum(step => Tap(step) / total * value(at + step));
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(1001, 0)]
    [InlineData(1001, 1e5)]
    public void Statistics_gathered_in_pieces_equal_the_plain_ones(int count, float offset)
    {
        float[] values = Noise(count, offset);
        var statistics = new RunningStatistics();
        double mean = values.Average(value => (double)value);

        Array.ForEach([.. values.Chunk(301)], piece => statistics.Add(piece));

        Assert.Equal((values.Min(), values.Max()), (statistics.Minimum, statistics.Maximum));
        Assert.Equal(mean, statistics.Mean, 1e-9);
        Assert.Equal(Math.Sqrt(values.Average(value => Math.Pow(value - mean, 2))), statistics.Deviation, 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(13)]
    [InlineData(66)]
    public void A_NaN_anywhere_shows_in_every_statistic(int place)
    {
        float[] values = Noise(67, offset: 0);
        values[place] = float.NaN;
        var statistics = new RunningStatistics();

        statistics.Add(values);

        Assert.All(
            [statistics.Minimum, statistics.Maximum, statistics.Mean, statistics.Deviation],
            value => Assert.True(double.IsNaN(value)));
    }

    private static float[] Noise(int count, float offset)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => offset + random.NextSingle())];
    }
}
