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
    /// A row of the image: the input of <see cref="Forward(ComplexPlane)"/>, and the output of <see cref="Inverse"/>.
    /// </summary>
    public Span<float> ImageRow(int y) => _image.Span.Slice(y * _stride, Extent);

    public void Forward(ComplexPlane spectrum)
    {
        // Unused rows share lines with used ones, so nothing may linger in them.
        _image.Span[(Extent * _stride)..].Clear();
        ForwardWholeBands(_image.Span, _stride, spectrum);
    }

    /// <summary>The same for an image that lies elsewhere, row after row.</summary>
    public void Forward(ReadOnlySpan<float> pixels, ComplexPlane spectrum)
    {
        if (Extent % Band != 0)
        {
            for (int y = 0; y < Extent; y++)
            {
                pixels.Slice(y * Extent, Extent).CopyTo(ImageRow(y));
            }

            Forward(spectrum);
            return;
        }

        ForwardWholeBands(pixels[..(Extent * Extent)], Extent, spectrum);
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
            Copy(from[(Math.Min(1, size - 1) * pitch + block)..], pitch, line[1..], -1, size - 1);
            _fft.Forward(ref line, ref spare);
            Copy(line[(size - origin)..], 1, to[block..], pitch, origin);
            Copy(line, 1, to[(origin * pitch + block)..], pitch, after);
        }
    }

    /// <summary>A negative step fills the same places backwards. Only the ends are checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(Span<ComplexLanes> from, int fromStep, Span<ComplexLanes> to, int toStep, int count)
    {
        if (count == 0)
        {
            return;
        }

        from = from[..((count - 1) * fromStep + 1)];
        to = to[..((count - 1) * Math.Abs(toStep) + 1)];
        ref ComplexLanes source = ref from[0], target = ref to[toStep < 0 ? ^1 : 0];
        for (nint i = 0; i < count; i++)
        {
            Unsafe.Add(ref target, i * toStep) = Unsafe.Add(ref source, i * fromStep);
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

    private void ForwardWholeBands(ReadOnlySpan<float> image, int stride, ComplexPlane spectrum)
    {
        for (int row = 0; row < Extent; row += Band)
        {
            ForwardBand(row, image.Slice(row * stride, Band * stride), stride);
        }

        ForwardColumns(_rowSpectra, spectrum, spectrum.BlocksPerRow);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForwardBand(int row, ReadOnlySpan<float> image, int stride)
    {
        Span<ComplexLanes> line = _line.Span, spare = _spare.Span;
        int size = Size, origin = Extent / 2, after = Extent - origin;

        // The origin goes to the start of the line: at once where it lies between two tiles, or else by a copy.
        bool isDirect = origin % Lanes == 0 && after % Lanes == 0;
        for (int x = 0; x < Extent; x += Lanes)
        {
            ref float to = ref isDirect ? ref Floats(line, VolumeFft.Wrapped(x - origin, size)) : ref Floats(spare, x);
            TransposeBoth(ref Unsafe.AsRef(in image[x]), stride, Lanes * stride, ref to, Band, Lanes);
        }

        line[after..(size - origin)].Clear();
        if (!isDirect)
        {
            spare[origin..Extent].CopyTo(line);
            spare[..origin].CopyTo(line[(size - origin)..]);
        }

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
