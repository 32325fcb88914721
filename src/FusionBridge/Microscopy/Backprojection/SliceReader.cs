using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>The terms that one <see cref="SliceBlock"/> adds to the sums: CTF·F, centred, and CTF².</summary>
internal readonly struct SliceSamples(ComplexLanes data, Vector<float> weight)
{
    public readonly ComplexLanes Data = data;
    public readonly Vector<float> Weight = weight;
}

/// <summary>Turns a particle into samples of its Fourier slice. An instance serves one thread.</summary>
/// <param name="images">Null for the weights alone, with zeros as data.</param>
internal sealed class SliceReader(IImageSource? images)
{
    private readonly Dictionary<(int Size, int Columns), ImageSpace> _spaces = [];

    /// <summary>
    /// The image's spectrum as far as the layout needs it, valid until the next call; null if not finite.
    /// </summary>
    public ComplexPlane? Transform(in Particle particle, SliceLayout layout)
    {
        (int Size, int Columns) shape = (layout.Optics.BoxSize, layout.Columns);
        if (!_spaces.TryGetValue(shape, out ImageSpace? space))
        {
            _spaces[shape] = space = new(
                new float[shape.Size * shape.Size],
                new(shape.Size, shape.Size, shape.Columns),
                new(shape.Size, shape.Columns));
        }

        if (images is not null)
        {
            images.Read(particle.Image, space.Pixels);
            for (int y = 0; y < shape.Size; y++)
            {
                space.Pixels.AsSpan(y * shape.Size, shape.Size).CopyTo(space.Fft.ImageRow(y));
            }

            // F(0, 0) is the sum of all pixels, so one bad pixel shows there.
            space.Fft.Forward(space.Spectrum);
            if (!Complex.IsFinite(space.Spectrum[0, 0]))
            {
                return null;
            }
        }

        return space.Spectrum;
    }

    /// <summary>Fills one entry for each block of the layout.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Weigh(
        in Particle particle, SliceLayout layout, ComplexPlane spectrum, Span<SliceSamples> samples)
    {
        var transfer = new ParticleTransfer(particle, layout.Optics, layout.Aberrations.WavelengthAngstrom);
        CtfState state = layout.Optics.CtfState;
        SliceBlock[] blocks = layout.Blocks;
        ReadOnlySpan<ComplexLanes> values = spectrum.Blocks;
        int rows = spectrum.Rows, pitch = spectrum.BlocksPerRow;
        for (int i = 0; i < blocks.Length; i++)
        {
            ref SliceBlock block = ref blocks[i];
            if (block.UsedLanes == 0)
            {
                continue;
            }

            Vector<float> kx = block.Kx;
            Vector<float> ctf = state == CtfState.None
                ? Vector<float>.One
                : transfer.Ctf(kx, block.Ky, block.EvenTurns);
            Vector<float> factor = state switch
            {
                CtfState.Raw => ctf * block.Gain,
                CtfState.PhaseFlipped => Vector.Abs(ctf) * block.Gain,
                _ => block.Gain,
            };
            ComplexLanes value = values[VolumeFft.Wrapped(block.Ky, rows) * pitch + block.FirstKx / ComplexLanes.Count];
            samples[i] = new(value * transfer.Centring(kx, block.Ky, block.OddTurns) * factor, ctf * ctf);
        }
    }

    private sealed record ImageSpace(float[] Pixels, PlaneFft Fft, ComplexPlane Spectrum);
}
