using System.Numerics;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>Reads, transforms and weighs particles' images. An instance serves one thread.</summary>
/// <param name="images">Null for the weights alone, with zeros as data.</param>
internal sealed class SliceReader(IImageSource? images)
{
    private readonly Dictionary<(int Size, int Columns), ImageSpace> _spaces = [];
    private AlignedArray<SliceSamples> _samples = new(0);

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

            // F(0, 0) is the sum of all pixels, so one bad pixel shows there.
            space.Fft.Forward(space.Pixels, space.Spectrum);
            if (!Complex.IsFinite(space.Spectrum[0, 0]))
            {
                return null;
            }
        }

        return space.Spectrum;
    }

    /// <summary>The samples of the layout's blocks, valid until the next call; zeros without a spectrum.</summary>
    public ReadOnlySpan<SliceSamples> Weigh(in Particle particle, SliceLayout layout, ComplexPlane? spectrum)
    {
        if (_samples.Length < layout.Blocks.Length)
        {
            _samples = new(layout.Blocks.Length);
        }

        Span<SliceSamples> samples = _samples.Span[..layout.Blocks.Length];
        if (spectrum is null)
        {
            samples.Clear();
        }
        else
        {
            SliceSamples.Weigh(particle, layout, spectrum, samples);
        }

        return samples;
    }

    private sealed record ImageSpace(float[] Pixels, PlaneFft Fft, ComplexPlane Spectrum);
}
