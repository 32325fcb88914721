using System.Runtime.CompilerServices;

namespace FusionBridge.Numerics.Fourier;

/// <summary>
/// The unscaled 2D FFT of a real image that is <see cref="Extent"/> pixels wide and sits in a period of
/// <see cref="Size"/>, with the origin at its pixel Extent / 2. The padding around it is never stored or transformed.
/// A spectrum has Size rows (ky wrapped, 0 first) of up to Size / 2 + 1 columns. An instance serves one thread.
/// </summary>
internal sealed class PlaneFft
{
    private readonly LineFft _fft;
    private readonly AlignedArray<ComplexLanes> _line, _spare;
    private readonly AlignedArray<float> _image;
    private readonly ComplexPlane _rowSpectra;
    private readonly int _stride;

    /// <param name="columns">How many kx the spectra hold, where the high ones are not wanted; null for all.</param>
    public PlaneFft(int size, int extent, int? columns = null)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(extent, size);
        Size = size;
        Extent = extent;
        Columns = Math.Min(columns ?? size, size / 2 + 1);
        _fft = LineFft.OfLength(size);
        _line = new(size + Lanes);
        _spare = new(size + Lanes);

        // Rows go through in whole bands. An odd number of cache lines per row spreads a tile over the cache's sets.
        int rows = (extent + Band - 1) / Band * Band;
        _stride = ((extent + 15) / 16 | 1) * 16;
        _image = new(rows * _stride);
        _rowSpectra = new(rows, Columns);
    }

    public int Size { get; }

    public int Extent { get; }

    public int Columns { get; }

    private static int Lanes => ComplexLanes.Count;

    /// <summary>Two real rows share one complex line, as its real and its imaginary part.</summary>
    private static int Band => 2 * Lanes;

    /// <summary>
    /// A row of the image: the input of <see cref="Forward"/> and the output of <see cref="Inverse"/>.
    /// </summary>
    public Span<float> ImageRow(int y) => _image.Span.Slice(y * _stride, Extent);

    public void Forward(ComplexPlane spectrum)
    {
        // Unused rows share lines with used ones, so nothing may linger in them.
        _image.Span[(Extent * _stride)..].Clear();
        for (int row = 0; row < Extent; row += Band)
        {
            ForwardBand(row);
        }

        ForwardColumns(_rowSpectra, spectrum, spectrum.BlocksPerRow);
    }

    public void Inverse(ComplexPlane spectrum)
    {
        InverseColumns(spectrum, _rowSpectra, spectrum.BlocksPerRow);
        _rowSpectra.Blocks[(Extent * _rowSpectra.BlocksPerRow)..].Clear();
        for (int row = 0; row < Extent; row += Band)
        {
            InverseBand(row);
        }
    }

    /// <summary>
    /// Transforms the first blocks of columns, from Extent positions to Size frequencies. It may be in place.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ForwardColumns(ComplexPlane positions, ComplexPlane frequencies, int blocks)
    {
        Span<ComplexLanes> line = _line.Span, spare = _spare.Span, from = positions.Blocks, to = frequencies.Blocks;
        int size = Size, origin = Extent / 2, after = Extent - origin, pitch = frequencies.BlocksPerRow;
        for (int block = 0; block < blocks; block++)
        {
            Copy(from[(origin * pitch + block)..], pitch, line, 1, after);
            line[after..(size - origin)].Clear();
            Copy(from[block..], pitch, line[(size - origin)..], 1, origin);
            _fft.Forward(ref line, ref spare);
            Copy(line, 1, to[block..], pitch, size);
        }
    }

    /// <summary>The way back from Size frequencies to Extent positions. It may be in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void InverseColumns(ComplexPlane frequencies, ComplexPlane positions, int blocks)
    {
        Span<ComplexLanes> line = _line.Span, spare = _spare.Span, from = frequencies.Blocks, to = positions.Blocks;
        int size = Size, origin = Extent / 2, after = Extent - origin, pitch = frequencies.BlocksPerRow;
        for (int block = 0; block < blocks; block++)
        {
            // The inverse transform is the forward one of the mirrored line.
            line[0] = from[block];
            for (int k = 1; k < size; k++)
            {
                line[size - k] = from[k * pitch + block];
            }

            _fft.Forward(ref line, ref spare);
            Copy(line[(size - origin)..], 1, to[block..], pitch, origin);
            Copy(line, 1, to[(origin * pitch + block)..], pitch, after);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(
        ReadOnlySpan<ComplexLanes> from, int fromStep, Span<ComplexLanes> to, int toStep, int count)
    {
        for (int i = 0; i < count; i++)
        {
            ComplexLanes value = from[i * fromStep];
            to[i * toStep] = new(value.Re, value.Im);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref float Floats(Span<ComplexLanes> blocks, int index) =>
        ref Unsafe.As<ComplexLanes, float>(ref blocks[index]);

    /// <summary>Transposes a tile of real parts and the tile of imaginary parts that goes with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeBoth(
        ref float from, int fromStride, int fromGap, ref float to, int toStride, int toGap)
    {
        Tile.Transpose(ref from, (nuint)fromStride, ref to, (nuint)toStride);
        Tile.Transpose(
            ref Unsafe.Add(ref from, fromGap), (nuint)fromStride, ref Unsafe.Add(ref to, toGap), (nuint)toStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForwardBand(int row)
    {
        Span<ComplexLanes> line = _line.Span, spare = _spare.Span;
        Span<float> image = _image.Span[(row * _stride)..];
        int size = Size, origin = Extent / 2, after = Extent - origin;
        for (int x = 0; x < Extent; x += Lanes)
        {
            TransposeBoth(ref image[x], _stride, Lanes * _stride, ref Floats(spare, x), Band, Lanes);
        }

        spare[origin..Extent].CopyTo(line);
        line[after..(size - origin)].Clear();
        spare[..origin].CopyTo(line[(size - origin)..]);
        _fft.Forward(ref line, ref spare);

        // Z = A + iB, where A and B are spectra of real rows: so A is Z's Hermitian part, and iB the rest.
        int pitch = _rowSpectra.BlocksPerRow;
        Span<ComplexLanes> spectra = _rowSpectra.Blocks[(row * pitch)..];
        for (int part = 0; part < 2; part++)
        {
            for (int k = 0; k < Columns; k++)
            {
                ComplexLanes z = line[k], mate = line[k == 0 ? 0 : size - k];
                ComplexLanes twice = part == 0
                    ? new(z.Re + mate.Re, z.Im - mate.Im)
                    : new(z.Im + mate.Im, mate.Re - z.Re);
                spare[k] = twice * 0.5f;
            }

            spare[Columns..(pitch * Lanes)].Clear();
            for (int block = 0; block < pitch; block++)
            {
                ref float to = ref Floats(spectra, part * Lanes * pitch + block);
                TransposeBoth(ref Floats(spare, block * Lanes), Band, Lanes, ref to, pitch * Band, Lanes);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InverseBand(int row)
    {
        Span<ComplexLanes> line = _line.Span, spare = _spare.Span;
        int size = Size, origin = Extent / 2, after = Extent - origin, pitch = _rowSpectra.BlocksPerRow;
        Span<ComplexLanes> spectra = _rowSpectra.Blocks[(row * pitch)..];
        for (int block = 0; block < pitch; block++)
        {
            TransposeBoth(
                ref Floats(spectra, block), pitch * Band, Lanes, ref Floats(line, block * Lanes), Band, Lanes);
            TransposeBoth(
                ref Floats(spectra, Lanes * pitch + block),
                pitch * Band,
                Lanes,
                ref Floats(spare, block * Lanes),
                Band,
                Lanes);
        }

        // Z = A + iB with its Hermitian mates, mirrored. A frequency that is its own mate has only a real part.
        for (int k = 0; k < Columns; k++)
        {
            ComplexLanes a = line[k], b = spare[k];
            if (k == 0 || 2 * k == size)
            {
                line[k] = new(a.Re, b.Re);
                continue;
            }

            line[k] = new(a.Re + b.Im, b.Re - a.Im);
            line[size - k] = a.PlusI(b);
        }

        line[Columns..Math.Max(Columns, size - Columns + 1)].Clear();
        _fft.Forward(ref line, ref spare);
        line[(size - origin)..size].CopyTo(spare);
        line[..after].CopyTo(spare[origin..]);
        Span<float> image = _image.Span[(row * _stride)..];
        for (int x = 0; x < Extent; x += Lanes)
        {
            TransposeBoth(ref Floats(spare, x), Band, Lanes, ref image[x], _stride, Lanes * _stride);
        }
    }
}
