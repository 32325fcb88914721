using System.Numerics.Tensors;

namespace FusionBridge.Numerics.Fourier;

/// <summary>
/// The unscaled 3D FFT of a real cube, <see cref="Extent"/> voxels wide, in a period of <see cref="Size"/>. It runs in
/// two sweeps that each stay in the cache: z-planes in real space, and sheets of one ky in Fourier space. Callers
/// work on each plane or sheet as it passes, so the padded spectrum is never stored whole.
/// </summary>
internal sealed class VolumeFft
{
    private readonly Workers _workers;
    private readonly ComplexPlane[] _planes;
    private readonly PerThread<Scratch> _scratch;

    /// <param name="planes">Extent planes to hold the half-transformed volume; null to make them.</param>
    /// <param name="maxKx">The highest kx that is wanted.</param>
    public VolumeFft(int size, int extent, Workers workers, ComplexPlane[]? planes = null, int maxKx = int.MaxValue)
    {
        int columns = Math.Min(maxKx, size / 2) + 1;
        Size = size;
        Extent = extent;
        _workers = workers;
        _scratch =
            new(workers, () => new Scratch(new PlaneFft(size, extent, columns), new ComplexPlane(size, columns)));
        _planes = planes ?? ComplexPlane.UninitialisedStack(extent, size, columns, workers);
    }

    /// <summary>Reads or writes the rows of a z-plane, through <see cref="PlaneFft.ImageRow"/>.</summary>
    public delegate void PlaneAction(int z, PlaneFft plane);

    /// <summary>
    /// Reads or writes the frequencies of one signed ky: a row for each wrapped kz, a column for each kx.
    /// </summary>
    public delegate void SheetAction(int ky, ComplexPlane sheet);

    public int Size { get; }

    public int Extent { get; }

    /// <summary>The signed frequency at a wrapped index. Nyquist counts as positive.</summary>
    public static int Signed(int index, int size) => 2 * index > size ? index - size : index;

    public static int Wrapped(int frequency, int size) => frequency < 0 ? frequency + size : frequency;

    /// <summary>The first sweep of the forward transform.</summary>
    public void Load(PlaneAction write) => _workers.For(Extent, _scratch, (z, scratch) =>
    {
        write(z, scratch.Fft);
        scratch.Fft.Forward(_planes[z]);
    });

    public void Load(Volume volume) =>
        _workers.For(Extent, _scratch, (z, scratch) => scratch.Fft.Forward(volume.Plane(z), _planes[z]));

    /// <summary>
    /// The second sweep of the forward transform, for |ky| up to a limit. What was loaded stays loaded.
    /// </summary>
    public void ReadSheets(SheetAction read, int maxKy = int.MaxValue) => _workers.For(Size, _scratch, (y, scratch) =>
    {
        if (Math.Abs(Signed(y, Size)) <= maxKy)
        {
            read(Signed(y, Size), FinishForward(y, scratch));
        }
    });

    /// <summary>The first sweep of the inverse transform. The action gets a sheet of zeros.</summary>
    /// <param name="radius">Of a ball outside which the action writes nothing, which is then not transformed.</param>
    public void WriteSheets(SheetAction write, int? radius = null) => _workers.For(Size, _scratch, (y, scratch) =>
    {
        int ky = Signed(y, Size), blocks = scratch.Sheet.BlocksPerRow;
        if (radius * radius - ky * ky is { } rest)
        {
            blocks = Math.Min(blocks, rest < 0 ? 0 : ComplexLanes.BlocksFor((int)Math.Sqrt(rest) + 1));
        }

        scratch.Sheet.Blocks.Clear();
        write(ky, scratch.Sheet);
        StartInverse(y, scratch, blocks);
    });

    /// <summary>Ends the forward transform and starts the inverse one, with a change to the spectrum between.</summary>
    public void EditSheets(SheetAction edit) => _workers.For(Size, _scratch, (y, scratch) =>
    {
        edit(Signed(y, Size), FinishForward(y, scratch));
        StartInverse(y, scratch, scratch.Sheet.BlocksPerRow);
    });

    /// <summary>The second sweep of the inverse transform.</summary>
    public void Unload(PlaneAction read) => _workers.For(Extent, _scratch, (z, scratch) =>
    {
        scratch.Fft.Inverse(_planes[z]);
        read(z, scratch.Fft);
    });

    public void Unload(Volume volume, float scale) => Unload((z, plane) =>
    {
        for (int y = 0; y < Extent; y++)
        {
            TensorPrimitives.Multiply(plane.ImageRow(y), scale, volume.Row(y, z));
        }
    });

    private ComplexPlane FinishForward(int y, Scratch scratch)
    {
        (PlaneFft fft, ComplexPlane sheet) = scratch;
        for (int z = 0; z < Extent; z++)
        {
            _planes[z].Row(y).CopyTo(sheet.Row(z));
        }

        fft.ForwardColumns(sheet, sheet, sheet.BlocksPerRow);
        return sheet;
    }

    private void StartInverse(int y, Scratch scratch, int blocks)
    {
        (PlaneFft fft, ComplexPlane sheet) = scratch;
        fft.InverseColumns(sheet, sheet, blocks);
        for (int z = 0; z < Extent; z++)
        {
            sheet.Row(z).CopyTo(_planes[z].Row(y));
        }
    }

    private sealed record Scratch(PlaneFft Fft, ComplexPlane Sheet);
}
