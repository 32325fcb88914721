namespace FusionBridge.Microscopy;

/// <summary>Particle images, read one at a time, in any order and from many threads at once.</summary>
public interface IImageSource : IDisposable
{
    /// <summary>Fills <paramref name="pixels"/> with the square image, x fastest, with its values as stored.</summary>
    void Read(ImageAddress address, Span<float> pixels);

    /// <summary>A hint that this image will soon be read. It must not wait for the image.</summary>
    void Expect(ImageAddress address)
    {
    }
}
