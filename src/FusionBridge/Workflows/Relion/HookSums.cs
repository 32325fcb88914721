using System.Numerics;
using FusionBridge.Formats;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Workflows;

/// <summary>RELION's own sums of one iteration, with the noise and signal that it has estimated for them.</summary>
/// <param name="Trust">
/// For each shell, the factor from 0 to 1 that keeps a reference within the resolution reached.
/// </param>
internal sealed record HookSums(FourierSums Sums, ShellStatistics Statistics, double[] Trust) : IDisposable
{
    /// <summary>RELION divides the sums by the variance of a real or an imaginary part, so that of F is 2.</summary>
    private const double Noise = 2;

    /// <summary>Where RELION has found no signal, a trace of it keeps ratios finite.</summary>
    private const double LeastSignalToNoise = 0.02;

    /// <summary>False for a class that no particle went to.</summary>
    public bool HasData => Statistics.MeanWeight.Any(weight => weight > 0);

    /// <param name="grid">As wide as the box, with at least the iteration's current size.</param>
    public static HookSums Read(
        ReconstructionRequest request, MapGrid grid, NoticeLog notices, CancellationToken cancellation)
    {
        var sums = new FourierSums(grid, request.Padding);
        try
        {
            string[] paths = [request.RealPath, request.ImaginaryPath, request.WeightPath];
            foreach ((int component, string path) in paths.Index())
            {
                ReadComponent(path, component, request.Padding * request.BoxSize, sums, notices, cancellation);
            }

            return Describe(sums, request);
        }
        catch
        {
            sums.Dispose();
            throw;
        }
    }

    public void Dispose() => Sums.Dispose();

    private static void ReadComponent(
        string path, int component, int period, FourierSums sums, NoticeLog notices, CancellationToken cancellation)
    {
        const string Remedy = "Give the arrays as relion_refine wrote them.";
        using PeekableStream stream = InputFile.Open(path);
        var reader = new MrcReader(stream, notices);
        int columns = period / 2 + 1;
        if ((reader.Header.Columns, reader.Header.Rows, reader.Header.Sections) != (columns, period, period))
        {
            throw new InputException(
                path,
                null,
                $"It has {string.Join(" x ", reader.Header.Shape)} values, not {columns} x {period} x {period}.",
                Remedy);
        }

        for (int z = 0; z < period; z++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<float> section = reader.ReadSection();
            if (!System.Numerics.Tensors.TensorPrimitives.IsFiniteAll(section))
            {
                throw new InputException(
                    path,
                    $"section {z + 1}",
                    "It holds NaN or infinite values.",
                    "Look for damaged images among the particles.");
            }

            for (int y = 0; y < period; y++)
            {
                Span<Vector3> row = sums.Row(VolumeFft.Signed(y, period), VolumeFft.Signed(z, period));
                for (int kx = 0; kx < row.Length; kx++)
                {
                    row[kx][component] = section[y * columns + kx];
                }
            }
        }
    }

    private static HookSums Describe(FourierSums sums, ReconstructionRequest request)
    {
        double[] weights = MeanWeights(sums), signal = new double[weights.Length], trust = new double[weights.Length];
        double weight = weights.Max();
        for (int shell = 0; shell < weights.Length; shell++)
        {
            // The origin's tau2 is the mean level's, and says nothing of the particle.
            double tau2 = Math.Max(request.Tau2[Math.Max(shell, 1)], 0);
            weight = weights[shell] > 0 ? weights[shell] : weight;
            signal[shell] = Noise * Math.Max(tau2, LeastSignalToNoise / weight);

            // RELION's ratio of data to prior; it is 1 where the halves' FSC is 0.5.
            double signalToNoise = Math.Pow(sums.Padding, 3) * request.Tau2Factor * tau2 * weights[Math.Max(shell, 1)];
            trust[shell] = Math.Sqrt(Math.Min(signalToNoise, 1));
        }

        return new HookSums(sums, new ShellStatistics([.. weights.Select(_ => Noise)], signal, weights), trust);
    }

    private static double[] MeanWeights(FourierSums sums)
    {
        double[] totals = new double[sums.Grid.Size / 2 + 1], counts = new double[totals.Length];
        for (int ky = -sums.Radius; ky <= sums.Radius; ky++)
        {
            for (int kz = -sums.Radius; kz <= sums.Radius; kz++)
            {
                ReadOnlySpan<Vector3> row = sums.Row(ky, kz);
                for (int kx = 0; kx < row.Length; kx++)
                {
                    int shell = (int)(MathF.Sqrt(kx * kx + ky * ky + kz * kz) / sums.Padding + 0.5f);
                    totals[shell] += row[kx].Z;
                    counts[shell]++;
                }
            }
        }

        return [.. totals.Zip(counts, (total, count) => total / count)];
    }
}
