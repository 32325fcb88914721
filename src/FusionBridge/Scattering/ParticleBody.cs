using FusionBridge.Numerics;

namespace FusionBridge.Scattering;

/// <summary>
/// The particle cut out of a map, on a coarse grid that just holds it, and the water layer around it.
/// </summary>
/// <param name="Layer">About 3 Å of hydration, at the particle's own mean density.</param>
internal sealed record ParticleBody(DensityMap Density, DensityMap Layer, Moments Moments)
{
    private const double FinestPixelAngstrom = 3.5, SmoothingAngstrom = 4, LayerAngstrom = 3;
    private const int MaxSize = 96, MarginVoxels = 2;

    public double RgAngstrom => Moments.RgAngstrom;

    /// <summary>Null if nothing stands out from the solvent, which must be near zero.</summary>
    public static ParticleBody? Find(MapSpectrum map)
    {
        int size = Math.Min(MaxSize, MapSpectrum.SizeFor(map.WidthAngstrom, FinestPixelAngstrom));
        DensityMap sharp = map.Resized(size);
        double pixel = sharp.PixelSizeAngstrom;
        Volume smooth = map.Blurred(size, Math.Max(SmoothingAngstrom, 0.8 * pixel)).Volume;
        if (Segmentation.Find(smooth) is not { } segmentation)
        {
            return null;
        }

        var density = new DensityMap(CutOut(sharp.Volume, segmentation), pixel);
        Moments moments = Moments.Of(density);
        var layer = new DensityMap(LayerAround(CutOut(smooth, segmentation), pixel, map.Workers), pixel);
        return moments.RgAngstrom > 0 ? new ParticleBody(density, layer, moments) : null;
    }

    /// <summary>The same particle, made longer or shorter along a unit vector.</summary>
    public ParticleBody Stretched(Vector3D axis, double factor)
    {
        DensityMap density = Stretch(Density, axis, factor);
        return new ParticleBody(density, Stretch(Layer, axis, factor), Moments.Of(density));
    }

    /// <summary>Moves each voxel's content to its new place, and shares it among the eight voxels there.</summary>
    private static DensityMap Stretch(DensityMap map, Vector3D axis, double factor)
    {
        int n = map.Size;
        var result = new Volume(MapSpectrum.SizeFor(Math.Max(1, factor) * n, 1));
        Vector3D from = n / 2 * new Vector3D(1, 1, 1), to = result.Centre * new Vector3D(1, 1, 1);
        for (int i = 0; i < map.Volume.Data.Length; i++)
        {
            if (map.Volume.Data[i] is not 0 and float value)
            {
                Vector3D r = new Vector3D(i % n, i / n % n, i / n / n) - from;
                Spread(result, to + r + (factor - 1) * r.Dot(axis) * axis, value);
            }
        }

        return map with { Volume = result };
    }

    private static void Spread(Volume volume, Vector3D at, float value)
    {
        for (int corner = 0; corner < 8; corner++)
        {
            (int x, int y, int z) = ((int)at.X + corner % 2, (int)at.Y + corner / 2 % 2, (int)at.Z + corner / 4);
            if (Math.Min(at.X, Math.Min(at.Y, at.Z)) >= 0 && Math.Max(x, Math.Max(y, z)) < volume.Size)
            {
                double share = (1 - Math.Abs(at.X - x)) * (1 - Math.Abs(at.Y - y)) * (1 - Math.Abs(at.Z - z));
                volume[x, y, z] += (float)(value * share);
            }
        }
    }

    /// <summary>The outlined voxels in the smallest cube that holds them, in units of the core's level.</summary>
    private static Volume CutOut(Volume map, Segmentation segmentation)
    {
        int n = map.Size;
        (int X, int Y, int Z)[] voxels = [.. Enumerable.Range(0, map.Data.Length)
            .Where(i => segmentation.Extent[i])
            .Select(i => (i % n, i / n % n, i / n / n))];
        (int x0, int y0, int z0) = (voxels.Min(v => v.X), voxels.Min(v => v.Y), voxels[0].Z);
        int span = 1 + voxels.Max(v => Math.Max(v.X - x0, Math.Max(v.Y - y0, v.Z - z0)));
        var cut = new Volume(MapSpectrum.SizeFor(span + 2 * MarginVoxels, 1));
        foreach ((int x, int y, int z) in voxels)
        {
            cut[x - x0 + MarginVoxels, y - y0 + MarginVoxels, z - z0 + MarginVoxels] =
                map[x, y, z] / segmentation.Level;
        }

        return cut;
    }

    /// <summary>What a blur spills over the particle's surface: σ/√(2π) of depth, here scaled to the layer's.</summary>
    private static Volume LayerAround(Volume smooth, double pixel, Workers workers)
    {
        float[] inside = Array.ConvertAll(smooth.Data, value => Math.Clamp(4 * value - 1, 0, 1));
        double sigma = Math.Max(LayerAngstrom, 0.8 * pixel);
        var solid = new DensityMap(new Volume(smooth.Size, inside), pixel);
        Volume layer = MapSpectrum.Of(solid, workers).Blurred(smooth.Size, sigma).Volume;
        float gain = (float)(LayerAngstrom * Math.Sqrt(2 * Math.PI) / sigma);
        for (int i = 0; i < inside.Length; i++)
        {
            layer.Data[i] *= gain * (1 - inside[i]);
        }

        return layer;
    }
}
