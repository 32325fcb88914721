using System.Numerics;
using System.Numerics.Tensors;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// Recovers the sums D from a plain map and its weights W: the inverse of <see cref="PlainMap"/>, as far as it has one.
/// </summary>
/// <remarks>
/// A plain map is the measured part of the spectrum, transformed and then cut to a sphere. The cut blurs the spectrum,
/// so
/// the zeros of the blind spots bleed into the measured voxels beside them. Where the views are narrow, every voxel is
/// beside one. So the map's own transform is not used. Conjugate gradients find the density whose measured part, cut to
/// the sphere, is the map, and D is W times the transform of that.
/// </remarks>
internal sealed class MapUnfolder
{
    private const int Iterations = 3;

    private readonly FourierSums _sums;
    private readonly Workers _workers;
    private readonly VolumeFft _fft;
    private readonly float[] _floors, _sphere, _zeros;
    private readonly Volume _scratch;

    private MapUnfolder(FourierSums sums, Workers workers)
    {
        (_sums, _workers) = (sums, workers);
        _fft = new VolumeFft(sums.PaddedSize, sums.Grid.Size, workers);
        _floors = PlainMap.WeightFloors(sums, workers);
        _scratch = new Volume(sums.Grid.Size);
        _sphere = RadialProfile.Table(_scratch, r => r <= sums.Grid.Size / 2 ? 1 : 0);
        _zeros = new float[_sphere.Length];
    }

    /// <summary>Fills in D beside the weights that the sums already hold.</summary>
    /// <param name="map">On the sums' grid; it is left as it is.</param>
    public static void Unfold(Volume map, FourierSums sums, Workers workers)
    {
        var unfolder = new MapUnfolder(sums, workers);
        Volume target = map.Clone();
        float[] loss =
            RadialProfile.Table(map, r => r <= map.Size / 2 ? PlainMap.SpreadingLoss(r, sums.PaddedSize) : 0);
        RadialProfile.MultiplyAdd(target, loss, unfolder._zeros, workers);
        unfolder.Store(unfolder.Solve(target));
    }

    /// <summary>
    /// The share of the sums' noise that lies within the sphere, and so is all that a map still shows. Spreading gives
    /// the
    /// noise the same envelope as the density.
    /// </summary>
    public static double NoiseShare(int padding)
    {
        const double WholePeriod = 8.0 / 27;
        double inside = MathNet.Numerics.Integrate.OnClosedInterval(
            r => 4 * Math.PI * r * r * Math.Pow(PlainMap.SpreadingLoss(r, 1), 2), 0, 0.5 / padding);
        return inside / WholePeriod;
    }

    /// <summary>A few steps restore the bleeding's loss. Many would go on to fit the noise that it spread.</summary>
    private Volume Solve(Volume residual)
    {
        Volume density = new(residual.Size), direction = residual.Clone();
        float[] r = residual.Data, d = direction.Data, product = _scratch.Data;
        double norm = Dot(residual, residual), least = 1e-10 * norm;
        for (int i = 0; i < Iterations && norm > least; i++)
        {
            MeasureAndCut(direction, _scratch);
            float step = (float)(norm / Dot(direction, _scratch));
            TensorPrimitives.MultiplyAdd<float>(d, step, density.Data, density.Data);
            TensorPrimitives.MultiplyAdd<float>(product, -step, r, r);
            (double previous, norm) = (norm, Dot(residual, residual));
            TensorPrimitives.MultiplyAdd<float>(d, (float)(norm / previous), r, d);
        }

        return density;
    }

    /// <summary>What a plain reconstruction makes of a density.</summary>
    private void MeasureAndCut(Volume density, Volume result)
    {
        _fft.Load(density);
        _fft.EditSheets((ky, sheet) =>
        {
            Span<float> shares = stackalloc float[sheet.BlocksPerRow * ComplexLanes.Count];
            for (int z = 0; z < sheet.Rows; z++)
            {
                int kz = VolumeFft.Signed(z, sheet.Rows), across = ky * ky + kz * kz;
                ReadOnlySpan<Vector4> row = _sums.Row(ky, kz);
                shares.Clear();

                // The origin holds no data.
                for (int kx = across == 0 ? 1 : 0; kx < row.Length; kx++)
                {
                    shares[kx] = row[kx].Z / float.MaxNative(row[kx].Z, _floors[across + kx * kx]);
                }

                Span<ComplexLanes> blocks = sheet.Row(z);
                for (int block = 0; block < blocks.Length; block++)
                {
                    blocks[block] *= new Vector<float>(shares[(block * ComplexLanes.Count)..]);
                }
            }
        });
        _fft.Unload(result, (float)Math.Pow(_sums.PaddedSize, -3));
        RadialProfile.MultiplyAdd(result, _sphere, _zeros, _workers);
    }

    private void Store(Volume density)
    {
        // The sums hold image transforms divided by the box squared.
        float scale = 1f / (density.Size * density.Size);
        _fft.Load(density);
        _fft.ReadSheets((ky, sheet) =>
        {
            for (int z = 0; z < sheet.Rows; z++)
            {
                Span<Vector4> row = _sums.Row(ky, VolumeFft.Signed(z, sheet.Rows));
                Span<ComplexLanes> blocks = sheet.Row(z);
                for (int kx = 0; kx < row.Length; kx++)
                {
                    (int block, int lane) = Math.DivRem(kx, ComplexLanes.Count);
                    row[kx] =
                        new Vector4(scale * blocks[block].Re[lane], scale * blocks[block].Im[lane], 1, 0) * row[kx].Z;
                }
            }
        });
        _sums.Row(0, 0)[0] *= Vector4.UnitZ;
    }

    private static double Dot(Volume a, Volume b) =>
        Enumerable.Range(0, a.Size).Sum(z => (double)TensorPrimitives.Dot<float>(a.Plane(z), b.Plane(z)));
}
