using System.Numerics;
using FusionBridge.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>From a real density's transform, read on a Cartesian grid within a band limit, to that density.</summary>
internal static class InverseTransform
{
    public static float[] ToImage(Func<Vector3D, Complex> transform, double bandLimit, int size, double pixelSize)
    {
        (double step, int reach) = Grid(bandLimit, size, pixelSize);
        Complex[][] columns = [.. Enumerable.Range(0, size).Select(_ => new Complex[size])];
        for (int kx = -reach; kx <= reach; kx++)
        {
            Complex[] column = columns[Wrapped(kx)];
            for (int ky = -reach; ky <= reach; ky++)
            {
                var omega = new Vector3D(kx * step, ky * step, 0);
                column[Wrapped(ky)] = omega.Length <= bandLimit ? transform(omega) / (pixelSize * pixelSize) : 0;
            }

            Fourier.Inverse(column, FourierOptions.Matlab);
        }

        int[] centred = [.. Enumerable.Range(-(size / 2), size).Select(Wrapped)];
        return [.. centred.SelectMany(Row)];

        IEnumerable<float> Row(int y)
        {
            Complex[] row = [.. columns.Select(column => column[y])];
            Fourier.Inverse(row, FourierOptions.Matlab);
            return centred.Select(x => (float)row[x].Real);
        }

        int Wrapped(int index) => (index + size) % size;
    }

    public static Volume ToVolume(
        Func<Vector3D, Complex> transform, double bandLimit, int size, double voxelSize, Workers workers)
    {
        (double step, int reach) = Grid(bandLimit, size, voxelSize);
        var spectrum = new Spectrum(size, workers);
        workers.For(2 * reach + 1, plane =>
        {
            int kz = plane - reach;
            for (int ky = -reach; ky <= reach; ky++)
            {
                for (int kx = 0; kx <= reach; kx++)
                {
                    Vector3D omega = step * new Vector3D(kx, ky, kz);
                    spectrum[kx, ky, kz] = omega.Length <= bandLimit ? transform(omega) / Math.Pow(voxelSize, 3) : 0;
                }
            }
        });
        return spectrum.ToVolume(workers);
    }

    /// <summary>The step in ω, and the last frequency within both the band limit and Nyquist's.</summary>
    private static (double Step, int Reach) Grid(double bandLimit, int size, double pixelSize)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(pixelSize);
        double step = 2 * Math.PI / (size * pixelSize);
        return (step, (int)Math.Min(bandLimit / step, (size - 1) / 2));
    }
}
