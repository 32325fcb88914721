using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>Noise, signal and weight on each Fourier shell of the map's grid, from two independent halves.</summary>
/// <param name="Noise">The variance of one image's F. A voxel's D / W weighs W / Noise.</param>
/// <param name="Signal">The mean |F|² of the particle over the measured directions.</param>
/// <param name="MeanWeight">The mean W of both halves together.</param>
internal sealed record ShellStatistics(double[] Noise, double[] Signal, double[] MeanWeight)
{
    /// <summary>
    /// The mean sum of the squares of a sample's eight shares, by which spreading averages its noise.
    /// </summary>
    public const double SpreadVariance = 8.0 / 27;

    /// <summary>
    /// Signal that does not show counts as this share of a voxel's noise, so that ratios stay finite.
    /// </summary>
    private const double LeastSignalToNoise = 0.02;

    /// <summary>The signal as the halves show it, with no floor: where there is none it scatters about 0.</summary>
    public double[] SharedPower { get; private init; } = Signal;

    /// <summary>Call it before symmetry is applied: resampling would smooth the noise that it measures.</summary>
    /// <param name="symmetryOrder">The factor by which symmetry is going to raise the weights.</param>
    public static ShellStatistics Of(FourierSums first, FourierSums second, int symmetryOrder, Workers workers)
    {
        int radius = first.Radius, shells = first.Grid.Size / 2 + 1;
        int[] shellOf = new int[radius * radius + 1];
        for (int square = 0; square < shellOf.Length; square++)
        {
            // The origin holds no data, and its neighbours belong to the first shell.
            shellOf[square] = square == 0 ? 0 : Math.Max(1, (int)(Math.Sqrt(square) / first.Padding + 0.5));
        }

        Totals[][] planes = workers.Map(radius + 1, ky => SumPlanes(first, second, ky, shellOf, shells));

        var result = new ShellStatistics(new double[shells], new double[shells], new double[shells])
        {
            SharedPower = new double[shells],
        };
        for (int shell = 0; shell < shells; shell++)
        {
            int s = Math.Max(shell, 1);
            double overlap = planes.Sum(plane => (double)plane[s].Overlap);
            double voxels = planes.Sum(plane => (double)plane[s].Voxels);
            double weight = symmetryOrder * planes.Sum(plane => (double)plane[s].Weight) / voxels;
            double noise = planes.Sum(plane => (double)plane[s].Difference) / overlap / SpreadVariance;
            double signal = planes.Sum(plane => (double)plane[s].Product) / overlap;

            // Halves that share no voxel here say nothing, and identical ones show no noise.
            noise = Math.Max(noise, 1e-6 * signal);
            bool known = noise > 0 && weight > 0 && double.IsFinite(noise);
            result.Noise[shell] = known ? noise : double.PositiveInfinity;
            result.Signal[shell] = known ? Math.Max(signal, LeastSignalToNoise * noise / weight) : 0;
            result.MeanWeight[shell] = weight;
            result.SharedPower[shell] = known ? signal : 0;
        }

        return result;
    }

    /// <summary>A shell table at a radius in Fourier pixels, interpolated.</summary>
    public static double At(double[] table, double radius)
    {
        int below = Math.Min((int)radius, table.Length - 1), above = Math.Min(below + 1, table.Length - 1);
        double share = radius - below;
        return share == 0 || below == above ? table[below] : (1 - share) * table[below] + share * table[above];
    }

    /// <summary>Each shell's sums on the planes at ±ky.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Totals[] SumPlanes(FourierSums first, FourierSums second, int ky, int[] shellOf, int shells)
    {
        var totals = new Totals[shells];
        Span<(int, int)> room = stackalloc (int, int)[4];
        Span<Terms> terms = new Terms[ComplexLanes.BlocksFor(first.Radius + 1)];
        for (int kz = 0; first.Row(ky, kz).Length is > 0 and int length; kz++)
        {
            Span<(int, int)> rows = MirroredRows.Of(ky, kz, room);
            terms.Clear();
            foreach ((int y, int z) in rows)
            {
                ReadOnlySpan<Vector3> ones = first.Row(y, z), twos = second.Row(y, z);
                for (int block = 0; block < ComplexLanes.BlocksFor(length); block++)
                {
                    terms[block].Add(VoxelLanes.Of(ones, block), VoxelLanes.Of(twos, block));
                }
            }

            for (int kx = 0, across = ky * ky + kz * kz; kx < length; kx++)
            {
                ref Totals total = ref totals[shellOf[across + kx * kx]];
                ref readonly Terms term = ref terms[kx / ComplexLanes.Count];
                int lane = kx % ComplexLanes.Count;
                total.Difference += VoxelLocator.Lane(term.Difference, lane);
                total.Product += VoxelLocator.Lane(term.Product, lane);
                total.Overlap += VoxelLocator.Lane(term.Overlap, lane);
                total.Weight += VoxelLocator.Lane(term.Weight, lane);
                total.Voxels += rows.Length;
            }
        }

        return totals;
    }

    /// <summary>With h = W₁W₂ / (W₁ + W₂) and Y = D / W: the sums of h²·|Y₁ − Y₂|², h·Re Y₁Y₂*, and h.</summary>
    private struct Totals
    {
        public float Difference, Product, Overlap, Weight, Voxels;
    }

    /// <summary>The same for each lane of a block.</summary>
    private struct Terms
    {
        public Vector<float> Difference, Product, Overlap, Weight;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in VoxelLanes one, in VoxelLanes two)
        {
            Vector<float> weight = one.Weight + two.Weight, both = one.Weight * two.Weight;
            Vector<float> inverse =
                Vector.ConditionalSelect(Vector.GreaterThan(both, new(1e-12f)), Vector<float>.One / weight, default);
            Weight += weight;
            Difference += ((one.Data * two.Weight - two.Data * one.Weight) * inverse).Power;
            Product += (one.Data.Re * two.Data.Re + one.Data.Im * two.Data.Im) * inverse;
            Overlap += both * inverse;
        }
    }
}
