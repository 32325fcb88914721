using System.Numerics.Tensors;
using FusionBridge.Numerics;
using MathNet.Numerics.Interpolation;

namespace FusionBridge.Scattering;

/// <summary>
/// The curve that a map would scatter: the mean of |F|² on spheres, with F the plain sum over voxels. It is Debye's
/// sum over the autocorrelation, so it is smooth in q, where averages over Fourier shells are coarse.
/// </summary>
internal sealed class MapCurve
{
    // Cropping rings near the new Nyquist frequency, so that is kept this far above the curve's end.
    private const double Headroom = 1.25;
    private const int SamplesPerFourierVoxel = 12;
    private readonly CubicSpline _table;

    private MapCurve(CubicSpline table, double maxQ) => (_table, MaxQ) = (table, maxQ);

    /// <summary>The end of the curve: what was asked for, or the map's Nyquist frequency if that is lower.</summary>
    public double MaxQ { get; }

    public static MapCurve Of(DensityMap map, double maxQ, Workers workers)
    {
        int size = MapSpectrum.SizeFor(map.WidthAngstrom, Math.PI / (Headroom * maxQ));
        DensityMap coarse = size < map.Size ? MapSpectrum.Of(map, workers).Resized(size) : map;
        maxQ = Math.Min(maxQ, Math.PI / coarse.PixelSizeAngstrom);
        (double[] distances, double[] pairs) = PairSums(coarse, workers);
        int steps = 4 + (int)(SamplesPerFourierVoxel * maxQ * coarse.WidthAngstrom / (2 * Math.PI));
        double[] q = [.. Enumerable.Range(0, steps + 1).Select(i => i * maxQ / steps)];
        double[] intensity = new double[q.Length];
        double[] pairsOverDistance = [.. pairs.Zip(distances, (sum, r) => r > 0 ? sum / r : 0)];
        intensity[0] = pairs.Sum();
        workers.For(steps, () => new double[distances.Length], (step, sines) =>
        {
            TensorPrimitives.Multiply(distances, q[step + 1], sines);
            TensorPrimitives.Sin<double>(sines, sines);
            intensity[step + 1] = pairs[0] + TensorPrimitives.Dot<double>(sines, pairsOverDistance) / q[step + 1];
        });

        // The curve is even in q, so it starts level.
        return new MapCurve(
            CubicSpline.InterpolateBoundariesSorted(
                q,
                intensity,
                SplineBoundaryCondition.FirstDerivative,
                0,
                SplineBoundaryCondition.ParabolicallyTerminated,
                0),
            maxQ);
    }

    /// <summary>q is in 1/Å, from 0 to <see cref="MaxQ"/>.</summary>
    public double IntensityAt(double q) => _table.Interpolate(q);

    /// <summary>
    /// Each distance between voxels, from zero up, and the sum of the products of all pairs so far apart.
    /// </summary>
    private static (double[] Distances, double[] Pairs) PairSums(DensityMap map, Workers workers)
    {
        Spectrum power = Spectrum.Of(map.Volume, 2 * map.Size, workers);
        workers.For(power.Size, z =>
        {
            for (int y = 0; y < power.Size; y++)
            {
                foreach (ref ComplexLanes lanes in power.Row(power.Frequency(y), power.Frequency(z)))
                {
                    lanes = new(lanes.Power, default);
                }
            }
        });
        Volume autocorrelation = power.ToVolume(workers);
        int centre = autocorrelation.Centre;
        double[] sums = new double[3 * centre * centre + 1];
        for (int z = 0; z < autocorrelation.Size; z++)
        {
            for (int y = 0; y < autocorrelation.Size; y++)
            {
                Span<float> row = autocorrelation.Row(y, z);
                int offAxis = (y - centre) * (y - centre) + (z - centre) * (z - centre);
                for (int x = 0; x < row.Length; x++)
                {
                    sums[offAxis + (x - centre) * (x - centre)] += row[x];
                }
            }
        }

        return ([.. sums.Select((_, squared) => Math.Sqrt(squared) * map.PixelSizeAngstrom)], sums);
    }
}
