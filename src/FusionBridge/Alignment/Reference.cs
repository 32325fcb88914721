using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>A map's transform F and its gradient, tabulated so that an image's slice can be read at any pose.</summary>
internal sealed class Reference
{
    private const int Padding = 2;

    // Each voxel is two vectors: (F, ∂F/∂kx) and (∂F/∂ky, ∂F/∂kz). Only kx ≥ 0 is stored.
    private readonly Vector4[] _table;
    private readonly int _reach, _rowStride, _planeStride;

    /// <param name="density">On the grey scale of the plain map.</param>
    public Reference(Volume density, Workers workers)
    {
        int size = density.Size;
        _reach = Padding * (size / 2) + 1;
        _rowStride = 2 * (_reach + 1);
        _planeStride = (2 * _reach + 1) * _rowStride;
        _table = new Vector4[(2 * _reach + 1) * _planeStride];

        // ∂F/∂k is −2πi/size times the transform of the density times its coordinate.
        Spectrum value = Transform(_ => 1), x = Transform(r => r.X), y = Transform(r => r.Y), z = Transform(r => r.Z);
        var slope = new Complex(0, -Math.Tau / size);
        int inside = (Padding * size - 1) / 2;
        workers.For(2 * inside + 1, plane =>
        {
            for (int kz = plane - inside, ky = -inside; ky <= inside; ky++)
            {
                for (int kx = 0, at = IndexOf(0, ky, kz); kx * kx + ky * ky + kz * kz <= inside * inside; kx++, at += 2)
                {
                    _table[at] = Pair(value[kx, ky, kz], slope * x[kx, ky, kz]);
                    _table[at + 1] = Pair(slope * y[kx, ky, kz], slope * z[kx, ky, kz]);
                }
            }
        });

        // Interpolation will weaken the density away from the centre, which is made up for here.
        Spectrum Transform(Func<Vector3, float> factor)
        {
            float[] gain = [.. Enumerable.Range(-density.Centre, size)
                .Select(r => (float)(1 / PlainMap.SpreadingLoss(r, Padding * size)))];
            var weighted = new Volume(size);
            workers.For(size, k =>
            {
                for (int j = 0; j < size; j++)
                {
                    for (int i = 0; i < size; i++)
                    {
                        weighted[i, j, k] = density[i, j, k] * gain[i] * gain[j] * gain[k] / (size * size)
                            * factor(new Vector3(i, j, k) - new Vector3(density.Centre));
                    }
                }
            });
            return Spectrum.Of(weighted, Padding * size, workers);
        }

        static Vector4 Pair(Complex a, Complex b) =>
            new((float)a.Real, (float)a.Imaginary, (float)b.Real, (float)b.Imaginary);
    }

    /// <summary>F and the two parts of its gradient at k, in the map's Fourier pixels and below Nyquist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector2 Value, Vector3 GradientRe, Vector3 GradientIm) At(Vector3 k)
    {
        // F(−k) is the conjugate of F(k), and so the gradient there is minus the conjugate.
        float sign = k.X < 0 ? -1 : 1;
        Vector3 point = sign * Padding * k, corner = Vector3.Round(point, MidpointRounding.ToNegativeInfinity);
        int at = IndexOf((int)corner.X, (int)corner.Y, (int)corner.Z);
        Vector4 a = Interpolate(at, point - corner), b = Interpolate(at + 1, point - corner);
        return (new(a.X, sign * a.Y), sign * new Vector3(a.Z, b.X, b.Z), new(a.W, b.Y, b.W));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexOf(int kx, int ky, int kz) => (kz + _reach) * _planeStride + (ky + _reach) * _rowStride + 2 * kx;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Interpolate(int at, Vector3 part) => Vector4.Lerp(
        Vector4.Lerp(Between(at, part.X), Between(at + _rowStride, part.X), part.Y),
        Vector4.Lerp(Between(at + _planeStride, part.X), Between(at + _planeStride + _rowStride, part.X), part.Y),
        part.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Between(int at, float part) => Vector4.Lerp(_table[at], _table[at + 2], part);
}
