using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Diagnostics;

/// <summary>
/// I*, the power that the images alone put into each shell. Directions that they missed can only add to it, so the
/// curve of the same molecule obeys I ≥ I*. Both are taken relative to q = 0, which every image measures.
/// </summary>
internal sealed class MeasuredPower
{
    // Wide bands of q·Rg, since the water layer moves a curve's minima. The last ends before the inside matters.
    private static readonly double[] BandEdges = [1, 2, 3, 4];

    // Within this distance in q·Rg of a slice, the transform is still what the slice says.
    private const double SliceReach = 0.5;
    private const int GapPixels = 48, Oversampling = 3;

    private readonly double _rgAngstrom;
    private readonly double[] _bands;

    /// <param name="views">Null if every direction counts as measured.</param>
    public MeasuredPower(ParticleBody body, ViewSet? views, Workers workers)
    {
        _rgAngstrom = body.RgAngstrom;
        DirectionMap gaps = DirectionMap.Of(GapPixels, workers, direction => views?.SlicesNear(direction, 0).Gap ?? 0);
        double width = body.Density.WidthAngstrom;
        DensityMap coarse =
            MapSpectrum.Of(body.Density, workers).Resized(MapSpectrum.SizeFor(width, 0.5 * _rgAngstrom));
        var spectrum = Spectrum.Of(coarse.Volume, Oversampling * coarse.Size, workers);
        double step = 2 * Math.PI * _rgAngstrom / (Oversampling * width), origin = spectrum[0, 0, 0].Magnitude;
        int reach = Math.Min((int)(BandEdges[^1] / step), spectrum.Size / 2 - 1);
        var sums = new (double Power, int Count)[BandEdges.Length - 1];
        for (int kz = 0; kz <= reach; kz++)
        {
            for (int ky = -reach; ky <= reach; ky++)
            {
                // Of the plane kz = 0 only one half belongs to this half space.
                for (int kx = kz == 0 ? (ky > 0 ? 0 : 1) : -reach; kx <= reach; kx++)
                {
                    var k = new Vector3D(kx, ky, kz);
                    if (BandOf(step * k.Length) is int band)
                    {
                        double gap = gaps.Values[DirectionMap.PixelOf(GapPixels, k.Normalized())!.Value];
                        double amplitude = gap * step * k.Length < SliceReach
                            ? spectrum[kx, ky, kz].Magnitude / origin
                            : 0;
                        sums[band] = (sums[band].Power + amplitude * amplitude, sums[band].Count + 1);
                    }
                }
            }
        }

        _bands = Array.ConvertAll(sums, sum => sum.Power / sum.Count);
    }

    /// <summary>The greatest I* / I of the bands that the curve spans, with I taken at the top of its errors.</summary>
    public double? WorstRatio(SaxsCurve curve, double i0)
    {
        const int Samples = 8;
        const double Sigmas = 3;
        return curve.Binned(BandEdges[^1] / _rgAngstrom, Samples * (int)BandEdges[^1])
            .GroupBy(bin => BandOf(bin.Q * _rgAngstrom))
            .Where(band => band.Key is not null && (band.Last().Q - band.First().Q) * _rgAngstrom > 0.6)
            .Max(band => (double?)_bands[band.Key!.Value] * i0 * band.Sum(bin => bin.Q * bin.Q)
                / band.Sum(
                    bin =>
                        bin.Q * bin.Q * (Math.Max(bin.Intensity, 0) + Sigmas * bin.Error / Math.Sqrt(band.Count()))));
    }

    private static int? BandOf(double qRg) => qRg >= BandEdges[0] && qRg < BandEdges[^1]
        ? (int)(qRg - BandEdges[0])
        : null;
}
