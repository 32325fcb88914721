using FusionBridge.Numerics;

namespace FusionBridge.Reports;

/// <summary>The filtered maps, cut to the particle and small enough to travel in the page.</summary>
/// <param name="Maps">On one grid, with the best map last.</param>
/// <param name="Error">confidence.mrc on that grid.</param>
internal sealed record SurfaceMaps(IReadOnlyList<(MapKind Kind, DensityMap Cube)> Maps, Volume? Error)
{
    /// <summary>Four cubes of this side take 6 MB as text, which keeps the page under 10 MB.</summary>
    private const int MaxSize = 104;

    /// <summary>Room around the particle, for the smear of the plain map.</summary>
    private const double Margin = 1.15;

    public static SurfaceMaps Of(ReportInputs inputs, Dictionary<MapKind, MapPictures> pictures, Workers workers)
    {
        (MapKind, DensityMap Cube)[] maps = [.. pictures.Select(map => (map.Key, Cut(map.Value.Filtered)))];
        return new(maps, inputs.Confidence is { } error ? Sampled(error, maps[0].Cube, workers) : null);

        DensityMap Cut(DensityMap map)
        {
            int side = Math.Min(map.Size, MapSpectrum.SizeFor(Margin * inputs.DiameterAngstrom, map.PixelSizeAngstrom));
            Volume cube = map.Volume.Reboxed(side, workers);
            return side <= MaxSize
                ? map with { Volume = cube }
                : new(Resampling.Resized(cube, MaxSize, workers), map.PixelSizeAngstrom * side / MaxSize);
        }
    }

    /// <summary>The nearest voxels, which is enough for a map as smooth as the expected error.</summary>
    private static Volume Sampled(DensityMap map, DensityMap grid, Workers workers)
    {
        int n = grid.Size;
        double step = grid.PixelSizeAngstrom / map.PixelSizeAngstrom;
        int[] nearest = [.. Enumerable.Range(-n / 2, n)
            .Select(offset => Math.Clamp(map.Volume.Centre + (int)Math.Round(offset * step), 0, map.Size - 1))];
        var sampled = new Volume(n, workers);
        workers.For(n, z =>
        {
            for (int i = 0; i < n * n; i++)
            {
                sampled.Plane(z)[i] = map.Volume[nearest[i % n], nearest[i / n], nearest[z]];
            }
        });
        return sampled;
    }
}
