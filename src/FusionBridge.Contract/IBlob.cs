namespace FusionBridge.Contract;

/// <summary>The bytes of a caller's array, wherever they are. Many threads may read at once.</summary>
internal interface IBlob
{
    long Length { get; }

    /// <summary>Fills <paramref name="destination"/>, which must end within <see cref="Length"/>.</summary>
    void Read(long offset, Span<byte> destination);
}
