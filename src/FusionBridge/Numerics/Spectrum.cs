using System.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Numerics;

/// <summary>
/// The Fourier transform of a real cube, F(k) = Σ v(x)·exp(−2πi k·x / Size) with x from the box's centre. Only
/// kx ≥ 0 is stored; the rest are the conjugates. Frequencies are signed and count Fourier voxels.
/// </summary>
public sealed class Spectrum
{
    private readonly ComplexPlane[] _planes;

    /// <summary>A spectrum of zeros.</summary>
    public Spectrum(int size, Workers? workers = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        Size = size;
        _planes = ComplexPlane.Stack(size, size, Columns, workers ?? Workers.AllCores);
    }

    public int Size { get; }

    /// <summary>The number of stored kx, from 0 to Size / 2.</summary>
    public int Columns => Size / 2 + 1;

    /// <summary>Any frequency. On the plane kx = 0 a value and its Friedel mate are stored, and set, apart.</summary>
    public Complex this[int kx, int ky, int kz]
    {
        get => kx < 0 ? Complex.Conjugate(this[-kx, -ky, -kz]) : Plane(kz)[VolumeFft.Wrapped(ky, Size), kx];
        set
        {
            int sign = kx < 0 ? -1 : 1;
            Plane(sign * kz)[VolumeFft.Wrapped(sign * ky, Size), sign * kx] = new(value.Real, sign * value.Imaginary);
        }
    }

    public static Spectrum Of(Volume volume, Workers? workers = null) => Of(volume, volume.Size, workers);

    /// <summary>The transform of a volume padded with zeros to <paramref name="paddedSize"/>.</summary>
    public static Spectrum Of(Volume volume, int paddedSize, Workers? workers = null)
    {
        var spectrum = new Spectrum(paddedSize, workers);
        spectrum.Transform(volume, workers ?? Workers.AllCores);
        return spectrum;
    }

    /// <summary>The signed frequency of an index from 0 to Size − 1, in the order 0, 1, …, Size / 2, …, −1.</summary>
    public int Frequency(int index) => VolumeFft.Signed(index, Size);

    /// <summary>The inverse transform, so that <c>Of(v).ToVolume()</c> is v.</summary>
    public Volume ToVolume(Workers? workers = null) => ToVolume(Size, workers);

    /// <summary>The middle of the inverse transform, <paramref name="croppedSize"/> voxels wide.</summary>
    public Volume ToVolume(int croppedSize, Workers? workers = null)
    {
        var fft = new VolumeFft(Size, croppedSize, workers ?? Workers.AllCores);
        fft.WriteSheets((ky, sheet) =>
        {
            for (int z = 0; z < Size; z++)
            {
                Row(ky, Frequency(z)).CopyTo(sheet.Row(z));
            }
        });
        var volume = new Volume(croppedSize, workers ?? Workers.AllCores);
        fft.Unload(volume, (float)Math.Pow(Size, -3));
        return volume;
    }

    /// <summary>Replaces the content by the transform of a volume that is no larger than the box.</summary>
    internal void Transform(Volume volume, Workers workers)
    {
        var fft = new VolumeFft(Size, volume.Size, workers, _planes);
        fft.Load(volume);
        fft.ReadSheets((ky, sheet) =>
        {
            for (int z = 0; z < Size; z++)
            {
                sheet.Row(z).CopyTo(Row(ky, Frequency(z)));
            }
        });
    }

    /// <summary>The values along kx in SIMD blocks. Lanes past <see cref="Columns"/> are zero.</summary>
    internal Span<ComplexLanes> Row(int ky, int kz) => Plane(kz).Row(VolumeFft.Wrapped(ky, Size));

    /// <summary>Copies the <see cref="Columns"/> values along kx into plain arrays.</summary>
    internal void CopyRow(int ky, int kz, Span<float> real, Span<float> imaginary)
    {
        Span<ComplexLanes> row = Row(ky, kz);
        int lanes = ComplexLanes.Count, x = 0;
        for (; x + lanes <= Columns; x += lanes)
        {
            row[x / lanes].Re.CopyTo(real[x..]);
            row[x / lanes].Im.CopyTo(imaginary[x..]);
        }

        for (; x < Columns; x++)
        {
            (real[x], imaginary[x]) = (row[x / lanes].Re[x % lanes], row[x / lanes].Im[x % lanes]);
        }
    }

    private ComplexPlane Plane(int kz) => _planes[VolumeFft.Wrapped(kz, Size)];
}
