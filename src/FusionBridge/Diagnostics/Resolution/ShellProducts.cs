using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Numerics;

namespace FusionBridge.Diagnostics;

/// <summary>
/// Sums of Re(a·b*), |a|², |b|² and 1 over two spectra, as X, Y, Z and W, by shell and by cell of direction. One pass
/// gives the FSC, the FSC in any cone, and the difference between two maps.
/// </summary>
internal sealed class ShellProducts
{
    // A fixed number of partial sums keeps the result the same for any number of threads.
    private const int Parts = 8;
    private static readonly AxisCells Cells = new(16);
    private static readonly Vector3D[] Centres = [.. Enumerable.Range(0, Cells.Count).Select(Cells.Centre)];
    private readonly Vector4[] _sums;

    public ShellProducts(Spectrum a, Spectrum b, int shells, Workers workers)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Size, b.Size);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(shells, (a.Size + 1) / 2);
        Shells = shells;
        var parts = new Vector4[Parts][];
        workers.For(Parts, part =>
        {
            parts[part] = new Vector4[Cells.Count * Shells];
            for (int kz = part + 1 - Shells; kz < Shells; kz += Parts)
            {
                AddPlane(a, b, kz, parts[part]);
            }
        });
        _sums = parts[0];
        Array.ForEach(parts[1..], part => Add(part, _sums));
        Whole = InCone(new Vector3D(0, 0, 1), cosine: -1);
    }

    /// <summary>The number of shells, from 0 to at most just below Nyquist. Shell 0 stays empty.</summary>
    public int Shells { get; }

    public Vector4[] Whole { get; }

    public static double Correlation(Vector4 sums) => sums.Y > 0 && sums.Z > 0
        ? sums.X / Math.Sqrt((double)sums.Y * sums.Z)
        : 0;

    /// <summary>
    /// Takes the correlation out of the cells that no slice crosses. What two maps hold there has leaked in from
    /// measured directions, the same in both, and would pass for the best resolution of all.
    /// </summary>
    public void DiscountUnsampled(ViewSet views)
    {
        for (int cell = 0; cell < Centres.Length; cell++)
        {
            double gap = views.SlicesNear(Centres[cell], 0).Gap - 1.0 / Cells.Side;
            for (int shell = Shells - 1; shell * gap > 1; shell--)
            {
                _sums[cell * Shells + shell].X = 0;
            }
        }
    }

    /// <summary>The sums of each shell within a double cone about an axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector4[] InCone(Vector3D axis, double cosine)
    {
        var total = new Vector4[Shells];
        for (int cell = 0; cell < Centres.Length; cell++)
        {
            if (Math.Abs(Centres[cell].Dot(axis)) >= cosine)
            {
                Add(_sums.AsSpan(cell * Shells, Shells), total);
            }
        }

        return total;
    }

    private static void Add(ReadOnlySpan<Vector4> term, Span<Vector4> total)
    {
        Span<float> floats = MemoryMarshal.Cast<Vector4, float>(total);
        TensorPrimitives.Add(MemoryMarshal.Cast<Vector4, float>(term), floats, floats);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPlane(Spectrum a, Spectrum b, int kz, Vector4[] sums)
    {
        // Scaled as a unitary transform, the squares of any map's values stay within single precision.
        float unitary = MathF.Pow(a.Size, -1.5f);
        int lanes = ComplexLanes.Count;
        AxisCells cells = Cells;
        for (int ky = 1 - Shells; ky < Shells; ky++)
        {
            Span<ComplexLanes> rowA = a.Row(ky, kz), rowB = b.Row(ky, kz);
            int across = ky * ky + kz * kz, rest = Shells * (Shells - 1) - across;
            int length = rest < 0 ? 0 : (int)Math.Sqrt(rest) + 1;
            for (int start = 0; start < length; start += lanes)
            {
                ComplexLanes u = rowA[start / lanes] * unitary, v = rowB[start / lanes] * unitary;
                Vector<float> cross = u.Re * v.Re + u.Im * v.Im, powerA = u.Power, powerB = v.Power;
                for (int kx = Math.Max(start, across == 0 ? 1 : 0); kx < Math.Min(start + lanes, length); kx++)
                {
                    // The plane kx = 0 holds both mates of each pair, and the rest of the half space only one.
                    var term = new Vector4(cross[kx - start], powerA[kx - start], powerB[kx - start], 1);
                    int shell = (int)(MathF.Sqrt(kx * kx + across) + 0.5f);
                    sums[cells.IndexOf(kx, ky, kz) * Shells + shell] += kx == 0 ? 0.5f * term : term;
                }
            }
        }
    }
}
