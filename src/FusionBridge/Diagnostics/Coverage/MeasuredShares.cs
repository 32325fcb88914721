using System.Numerics;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Diagnostics;

/// <summary>
/// The share of each shell that the images decide: the mean of SNR / (1 + SNR) over its voxels. That is the weight
/// which an ideal filter gives to the data, and the rest goes to whatever is assumed.
/// </summary>
internal static class MeasuredShares
{
    /// <summary>For each shell of the sums' grid below Nyquist.</summary>
    public static double[] Of(FourierSums sums, ShellStatistics statistics, Workers workers)
    {
        // One cell of the map's own Fourier grid pools the weight of this many voxels of the finer one.
        double pooled = Math.Pow(sums.Padding, 3);
        Vector3D[] directions = [.. Vector3D.EvenDirections(4000).Where(direction => direction.X >= 0)];
        return workers.Map((sums.Grid.Size + 1) / 2, shell =>
        {
            double perWeight = pooled * statistics.Signal[shell] / statistics.Noise[shell], share = 0;
            foreach (Vector3D direction in directions)
            {
                Vector3D k = sums.Padding * Math.Max(shell, 1) * direction;
                Span<Vector3> row = sums.Row((int)Math.Round(k.Y), (int)Math.Round(k.Z));
                double snr = Math.Round(k.X) < row.Length ? perWeight * row[(int)Math.Round(k.X)].Z : 0;
                share += snr / (1 + snr) / directions.Length;
            }

            return share;
        });
    }
}
