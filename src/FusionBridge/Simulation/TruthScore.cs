using System.ComponentModel;
using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Simulation;

/// <summary>How far a map is from a known truth.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class TruthScore
{
    /// <summary>
    /// The relative RMS error of all frequencies coarser than a resolution, once grey scale and offset are fitted:
    /// 0 for the truth itself, 1 for a map that has nothing of it.
    /// </summary>
    public static double RelativeError(DensityMap map, DensityMap truth, double resolutionAngstrom)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(map.Size, truth.Size);
        Spectrum ours = Spectrum.Of(map.Volume), theirs = Spectrum.Of(truth.Volume);
        double limit = Math.Min(truth.WidthAngstrom / resolutionAngstrom, (map.Size - 1) / 2), cross = 0;
        double power = 0, truePower = 0;
        for (int kz = -(int)limit; kz <= limit; kz++)
        {
            for (int ky = -(int)limit; ky <= limit; ky++)
            {
                for (int kx = -(int)limit; kx <= limit; kx++)
                {
                    if (kx * kx + ky * ky + kz * kz is > 0 and var square && square <= limit * limit)
                    {
                        Complex a = ours[kx, ky, kz], b = theirs[kx, ky, kz];
                        cross += (a * Complex.Conjugate(b)).Real;
                        power += a.Magnitude * a.Magnitude;
                        truePower += b.Magnitude * b.Magnitude;
                    }
                }
            }
        }

        return cross > 0 ? Math.Sqrt(Math.Max(1 - cross * cross / (power * truePower), 0)) : 1;
    }
}
