using System.Numerics.Tensors;
using FusionBridge.Numerics;

namespace FusionBridge.Scattering;

/// <summary>The curve of a particle in solution, for any contrast of its water layer.</summary>
internal sealed class SolutionModel
{
    // Past these a curve tells more of the inside of the molecule, where X-rays and electrons see different things.
    private const double MaxComparedQ = 0.2, MaxComparedQRg = 9;

    /// <summary>How far the curves reach past <see cref="MaxQ"/>, so that a larger pixel size can be tried.</summary>
    public const double MaxStretch = 1.4;

    private readonly MapCurve _dry, _layer, _wet;

    public SolutionModel(ParticleBody body, Workers workers)
    {
        Body = body;
        double nyquist = Math.PI / body.Density.PixelSizeAngstrom;
        MaxQ = Math.Min(Math.Min(MaxComparedQ, MaxComparedQRg / body.RgAngstrom), nyquist / MaxStretch);
        DensityMap wet = body.Density with { Volume = new Volume(body.Density.Size) };
        TensorPrimitives.Add<float>(body.Density.Volume.Data, body.Layer.Volume.Data, wet.Volume.Data);
        (_dry, _layer, _wet) = (Curve(body.Density), Curve(body.Layer), Curve(wet));

        MapCurve Curve(DensityMap map) => MapCurve.Of(map, MaxStretch * MaxQ, workers);
    }

    public ParticleBody Body { get; }

    /// <summary>The end of the range in which a map and a measured curve are compared.</summary>
    public double MaxQ { get; }

    /// <summary>Null if nothing stands out from the map's solvent, which must be near zero.</summary>
    public static SolutionModel? Of(DensityMap map, Workers workers) =>
        ParticleBody.Find(MapSpectrum.Of(map, workers)) is { } body ? new(body, workers) : null;

    /// <summary>|F + w·L|², from its values at w = 0 and w = 1 and from |L|².</summary>
    public double IntensityAt(double q, double hydration) =>
        double.Lerp(_dry.IntensityAt(q), _wet.IntensityAt(q), hydration)
            + hydration * (hydration - 1) * _layer.IntensityAt(q);
}
