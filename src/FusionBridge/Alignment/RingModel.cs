using System.Numerics;
using System.Runtime.CompilerServices;

namespace FusionBridge.Alignment;

/// <summary>
/// On each ring of Fourier space, an image is CTF · gain · slice + noise. The gain is fitted on images that the
/// reference never saw, so it falls to zero where the reference predicts nothing.
/// </summary>
internal sealed class RingModel
{
    private readonly (float Gain, float PerNoise)[] _rings;

    /// <param name="leastSignificance">In standard errors. The rings end at the second that falls short.</param>
    public RingModel(RingSums[] sums, double leastSignificance)
    {
        _rings = new (float, float)[sums.Length];
        for (int ring = RingLayout.FirstRing, misses = 0; ring < sums.Length && misses < 2; ring++)
        {
            (double gain, double variance) = (sums[ring].Gain, sums[ring].NoiseVariance);
            if (variance > 0 && gain * Math.Sqrt(sums[ring].ModelPower / variance) > leastSignificance)
            {
                (_rings[ring], LastRing) = (((float)gain, (float)(1 / Math.Sqrt(variance))), ring);
            }
            else
            {
                misses++;
            }
        }
    }

    private RingModel((float, float)[] rings, int lastRing) => (_rings, LastRing) = (rings, lastRing);

    /// <summary>The finest that the reference predicts; 0 if there is none.</summary>
    public int LastRing { get; }

    /// <summary>The gain, and one over the noise of a real or imaginary part.</summary>
    public (float Gain, float PerNoise) this[int ring] => _rings[ring];

    /// <summary>These gains with the noise that two models share, so that their likelihoods can be compared.</summary>
    public RingModel SharingNoiseWith(RingModel other) => new(
        [.. _rings.Select((own, ring) => (
            own.Gain, Math.Min(own.PerNoise, other._rings.ElementAtOrDefault(ring).PerNoise)))],
        LastRing);
}

/// <summary>Sums over a ring of D = CTF·F, W = CTF² and the slice S.</summary>
internal struct RingSums
{
    private double _product, _dataPower, _weight, _weightedProduct, _weightedModelPower;

    /// <summary>Σ W·|S|².</summary>
    public double ModelPower { get; private set; }

    public readonly double Gain => _product / ModelPower;

    /// <summary>Σ |D − W·gain·S|² / 2ΣW.</summary>
    public readonly double NoiseVariance =>
        (_dataPower - 2 * Gain * _weightedProduct + Gain * Gain * _weightedModelPower) / (2 * _weight);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector2 data, float weight, Vector2 slice)
    {
        double product = Vector2.Dot(data, slice), power = weight * (double)slice.LengthSquared();
        _product += product;
        _dataPower += data.LengthSquared();
        _weight += weight;
        _weightedProduct += weight * product;
        _weightedModelPower += weight * power;
        ModelPower += power;
    }

    public void Add(in RingSums other)
    {
        _product += other._product;
        _dataPower += other._dataPower;
        _weight += other._weight;
        _weightedProduct += other._weightedProduct;
        _weightedModelPower += other._weightedModelPower;
        ModelPower += other.ModelPower;
    }
}
