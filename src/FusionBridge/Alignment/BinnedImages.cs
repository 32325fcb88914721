using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Alignment;

/// <summary>Images cropped in Fourier space and held in memory, so that rounds of alignment read no stack.</summary>
internal sealed class BinnedImages(Memory<float>[] images) : IImageSource
{
    /// <summary>The same particles, with pixels no larger than these.</summary>
    public static ParticleSet Of(ParticleSet set, double pixelSizeAngstrom, Workers workers)
    {
        OpticsGroup[] optics = [.. set.Optics.Select(group => Binned(group, pixelSizeAngstrom))];
        Particle[] particles = set.Particles.ToArray();
        Memory<float>[] images = Allocate(Array.ConvertAll(particles, p => optics[p.OpticsIndex].BoxSize));
        workers.For(set.Count, new PerThread<Dictionary<(int, int), Cropper>>(workers, () => []), (i, croppers) =>
        {
            Particle particle = particles[i];
            (int From, int To) sizes = (set.Optics[particle.OpticsIndex].BoxSize, optics[particle.OpticsIndex].BoxSize);
            if (!croppers.TryGetValue(sizes, out Cropper? cropper))
            {
                croppers[sizes] = cropper = new(sizes.From, sizes.To);
            }

            cropper.Crop(set.Images!, particle.Image, images[i].Span);
            particles[i] = particle with { Image = new(0, i) };
        });
        return set with { Optics = optics, Particles = particles, Images = new BinnedImages(images) };
    }

    public void Read(ImageAddress address, Span<float> pixels) => images[address.Index].Span.CopyTo(pixels);

    public void Dispose()
    {
    }

    /// <summary>Parts of one allocation, which gets huge pages and which the collector never moves.</summary>
    private static Memory<float>[] Allocate(int[] sizes)
    {
        Memory<float> free = HugePages.Uninitialised(sizes.Sum(size => size * size));
        var images = new Memory<float>[sizes.Length];
        foreach ((int i, int size) in sizes.Index())
        {
            images[i] = free[..(size * size)];
            free = free[(size * size)..];
        }

        return images;
    }

    private static OpticsGroup Binned(OpticsGroup group, double pixelSizeAngstrom)
    {
        double width = group.BoxSize * group.PixelSizeAngstrom;
        int size = Math.Min(LineFft.FastLength((int)Math.Ceiling(width / pixelSizeAngstrom - 1e-6)), group.BoxSize);
        return group with { BoxSize = size, PixelSizeAngstrom = width / size };
    }

    private sealed class Cropper(int from, int to)
    {
        private readonly float[] _pixels = new float[from * from];
        private readonly PlaneFft _forward = new(from, from, to / 2 + 1), _inverse = new(to, to);
        private readonly ComplexPlane _spectrum = new(from, to / 2 + 1), _cropped = new(to, to / 2 + 1);

        /// <summary>The grey values keep their mean, and a NaN stays one.</summary>
        public void Crop(IImageSource source, ImageAddress address, Span<float> image)
        {
            source.Read(address, _pixels);
            _forward.Forward(_pixels, _spectrum);
            _cropped.Blocks.Clear();
            for (int band = (to - 1) / 2, ky = -band; ky <= band; ky++)
            {
                for (int kx = 0; kx <= band; kx++)
                {
                    _cropped[VolumeFft.Wrapped(ky, to), kx] =
                        _spectrum[VolumeFft.Wrapped(ky, from), kx] / (from * from);
                }
            }

            _inverse.Inverse(_cropped);
            for (int y = 0; y < to; y++)
            {
                _inverse.ImageRow(y).CopyTo(image[(y * to)..]);
            }
        }
    }
}
