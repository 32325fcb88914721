using System.Numerics;

namespace FusionBridge.Numerics;

/// <summary>
/// The stored half of a grid's Fourier voxels, up to a shell, for work that differs from voxel to voxel. Whatever
/// is computed here has the same bytes on any number of threads.
/// </summary>
/// <param name="shells">Voxels are visited whose shell is less than this, which must not lie past Nyquist.</param>
internal sealed class FourierVoxels(MapGrid grid, int shells, Workers workers)
{
    private readonly int _reach = shells - 1;

    public MapGrid Grid => grid;

    public int Shells => shells;

    /// <summary>A value for each voxel, at its <see cref="FourierVoxel.Index"/>.</summary>
    public float[] Table(Func<FourierVoxel, double> value)
    {
        float[] table = HugePages.Zeros((2 * _reach + 1) * (2 * _reach + 1) * shells, workers);
        workers.For(2 * _reach + 1, plane => Visit(plane, voxel => table[voxel.Index] = (float)value(voxel)));
        return table;
    }

    /// <summary>The spectrum with these values, and zeros past the last shell.</summary>
    public Spectrum Spectrum(Func<FourierVoxel, Complex> value)
    {
        var spectrum = new Spectrum(grid.Size, workers);
        workers.For(2 * _reach + 1, plane => Visit(plane, voxel => spectrum[voxel.X, voxel.Y, voxel.Z] = value(voxel)));
        return spectrum;
    }

    public Volume Volume(Func<FourierVoxel, Complex> value) => Spectrum(value).ToVolume(workers);

    public T[] SumByShell<T>(Func<FourierVoxel, T> term)
        where T : struct, IAdditionOperators<T, T, T>
    {
        var planes = new T[2 * _reach + 1][];
        workers.For(planes.Length, plane =>
        {
            T[] sums = planes[plane] = new T[shells];
            Visit(plane, voxel => sums[voxel.Shell] += term(voxel));
        });
        return planes.Aggregate((total, plane) => [.. total.Zip(plane, (a, b) => a + b)]);
    }

    private void Visit(int plane, Action<FourierVoxel> action)
    {
        for (int y = -_reach, z = plane - _reach; y <= _reach; y++)
        {
            int row = (plane * (2 * _reach + 1) + y + _reach) * shells;
            for (int x = 0; x < shells; x++)
            {
                var voxel = new FourierVoxel(x, y, z, MathF.Sqrt(x * x + y * y + z * z), row + x);
                if (voxel.Shell < shells)
                {
                    action(voxel);
                }
            }
        }
    }
}

/// <summary>A signed frequency with X ≥ 0 and its length, in Fourier voxels.</summary>
internal readonly record struct FourierVoxel(int X, int Y, int Z, float Radius, int Index)
{
    public int Shell => (int)(Radius + 0.5f);

    public Complex In(Spectrum spectrum) => spectrum[X, Y, Z];
}
