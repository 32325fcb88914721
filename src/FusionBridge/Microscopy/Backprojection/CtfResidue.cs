using System.Numerics;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>How much of the CTF a reconstruction corrected.</summary>
internal enum CtfCorrection
{
    Full,

    /// <summary>It took the CTF for 1 up to its first peak.</summary>
    FromFirstPeak,

    /// <summary>It took the CTF's sign for the CTF.</summary>
    PhasesOnly,

    None,
}

/// <summary>
/// What a map keeps of the CTF C if it was made with another function A in its place: its transform is the particle's
/// times Σ A·C / Σ A². Defocus does not depend on the view, so that factor depends on the frequency alone.
/// </summary>
internal static class CtfResidue
{
    private const int SampleSize = 500, StepsPerShell = 4;

    /// <summary>Half the usual amplitude contrast. No frequency is raised by more than its inverse.</summary>
    private const double LeastFactor = 0.05;

    /// <summary>The map with its CTF fully corrected; the map's own volume if nothing can or need be done.</summary>
    public static Volume Remove(DensityMap map, ParticleSet set, CtfCorrection made, Workers workers)
    {
        if (made is CtfCorrection.Full or CtfCorrection.None)
        {
            return map.Volume;
        }

        // The CTF spreads a particle far, so the division has room beyond the box not to wrap around in.
        int period = 2 * map.Size;
        double[] factors = Factors(set.Sample(SampleSize), made, map.Size * map.PixelSizeAngstrom, map.Size);
        float[] gains = new float[3 * map.Size * map.Size + 1];
        for (int square = 0; square < gains.Length; square++)
        {
            gains[square] = (float)(1 / ShellStatistics.At(factors, StepsPerShell * Math.Sqrt(square) / 2));
        }

        var fft = new VolumeFft(period, map.Size, workers);
        fft.Load(map.Volume);
        fft.EditSheets((ky, sheet) =>
        {
            for (int z = 0; z < sheet.Rows; z++)
            {
                for (int kx = 0, kz = VolumeFft.Signed(z, sheet.Rows); kx < sheet.Columns; kx++)
                {
                    sheet[z, kx] *= gains[kx * kx + ky * ky + kz * kz];
                }
            }
        });
        var corrected = new Volume(map.Size);
        fft.Unload(corrected, (float)Math.Pow(period, -3));
        return corrected;
    }

    private static double[] Factors(ParticleSet set, CtfCorrection made, double widthAngstrom, int size)
    {
        var sums = new (double Product, double Square)[StepsPerShell * size / 2 + 1];
        foreach (Particle particle in set.Particles.Span)
        {
            OpticsGroup optics = set.Optics[particle.OpticsIndex];
            var aberrations = new Aberrations(optics);
            var transfer = new ParticleTransfer(particle, optics, aberrations.WavelengthAngstrom);
            double before = double.NegativeInfinity;
            bool isBeforePeak = true;
            for (int step = 0; step < sums.Length; step++)
            {
                double s = step / (StepsPerShell * widthAngstrom), k = s * optics.BoxSize * optics.PixelSizeAngstrom;
                var evenTurns = new Vector<float>((float)(aberrations.EvenPhase(s, 0) / Math.Tau));
                double ctf = transfer.Ctf(new((float)k), 0, evenTurns)[0];
                (isBeforePeak, before) = (isBeforePeak && ctf >= before, ctf);
                double taken = made == CtfCorrection.PhasesOnly ? Math.Sign(ctf) : isBeforePeak ? 1 : ctf;
                sums[step] = (sums[step].Product + taken * ctf, sums[step].Square + taken * taken);
            }
        }

        return Array.ConvertAll(sums, sum => sum.Square > 0 ? Math.Max(sum.Product / sum.Square, LeastFactor) : 1);
    }
}
