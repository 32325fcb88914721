using System.Numerics;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Diagnostics;

/// <summary>
/// Scores maps on images that they never saw. Only the Fourier voxels count that those images measure better than the
/// others did: elsewhere every map repeats its data, and all would score alike.
/// </summary>
internal sealed class HiddenImages(FourierSums hidden, FourierSums kept, Workers workers)
{
    // The corrections act at low resolution, and finer shells would mostly add the images' noise to each score.
    private const double FinestAngstrom = 10;
    private const int LeastShells = 8, MostShells = 47, FewestVoxels = 30;

    private readonly int _shells =
        Math.Min(
            Math.Clamp((int)(hidden.Grid.WidthAngstrom / FinestAngstrom), LeastShells, MostShells),
            hidden.Grid.Size / 2 - 2);

    /// <summary>Of each shell from the first, in 1/Å.</summary>
    public double[] Frequency => [.. Enumerable.Range(1, _shells).Select(shell => shell / hidden.Grid.WidthAngstrom)];

    /// <summary>
    /// The correlation of CTF·X with the images, taken from their sums. NaN in a shell with too few voxels.
    /// </summary>
    public ValidationScore Score(DensityMap map)
    {
        Volume coarse = MapSpectrum.Of(map, workers).Resized(MapSpectrum.SizeFor(2 * _shells + 4, 1)).Volume;
        var spectrum = Spectrum.Of(coarse, hidden.Padding * coarse.Size, workers);
        var sums = new (double Cross, double Images, double Map, int Voxels)[_shells + 1];
        int reach = hidden.Padding * (_shells + 1);
        for (int kz = -reach; kz <= reach; kz++)
        {
            for (int ky = -reach; ky <= reach; ky++)
            {
                Span<Vector3> unseen = hidden.Row(ky, kz), seen = kept.Row(ky, kz);
                for (int kx = 0; kx < Math.Min(unseen.Length, reach); kx++)
                {
                    int shell = (int)(Math.Sqrt(kx * kx + ky * ky + kz * kz) / hidden.Padding + 0.5);
                    if (shell <= _shells && unseen[kx].Z > seen[kx].Z)
                    {
                        (Complex x, Complex d, double w) =
                            (spectrum[kx, ky, kz], new(unseen[kx].X, unseen[kx].Y), unseen[kx].Z);
                        sums[shell].Cross += (d * Complex.Conjugate(x)).Real;
                        sums[shell].Images += d.Magnitude * d.Magnitude / w;
                        sums[shell].Map += x.Magnitude * x.Magnitude * w;
                        sums[shell].Voxels++;
                    }
                }
            }
        }

        double[] byShell = Array.ConvertAll(
            sums[1..], sum => sum.Voxels < FewestVoxels ? double.NaN : sum.Cross / Math.Sqrt(sum.Images * sum.Map));
        return new ValidationScore(byShell.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average(), byShell);
    }
}
