using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>A run of the sums' voxels, taken apart into one in each SIMD lane.</summary>
internal readonly struct VoxelLanes(ComplexLanes data, Vector<float> weight)
{
    public readonly ComplexLanes Data = data;
    public readonly Vector<float> Weight = weight;

    /// <summary>The voxels of one block of a row, with zeros past the row's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VoxelLanes Of(ReadOnlySpan<Vector3> row, int block)
    {
        ReadOnlySpan<Vector3> voxels = row[(block * ComplexLanes.Count)..];
        return Avx2.IsSupported && ComplexLanes.Count == 8 && voxels.Length >= 8 ? OfEight(voxels) : Plainly(voxels);
    }

    /// <summary>One lane's voxel, in a whole vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 At(int lane) => new(
        VoxelLocator.Lane(Data.Re, lane), VoxelLocator.Lane(Data.Im, lane), VoxelLocator.Lane(Weight, lane), 0);

    /// <summary>this + other·factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public VoxelLanes Plus(in VoxelLanes other, float factor) =>
        new(Data.Plus(other.Data, factor), LaneMath.MultiplyAdd(other.Weight, factor, Weight));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static VoxelLanes Plainly(ReadOnlySpan<Vector3> voxels)
    {
        VoxelLanes result = default;
        Span<float> floats = MemoryMarshal.Cast<VoxelLanes, float>(new Span<VoxelLanes>(ref result));
        for (int lane = 0, lanes = ComplexLanes.Count; lane < Math.Min(lanes, voxels.Length); lane++)
        {
            floats[lane] = voxels[lane].X;
            floats[lanes + lane] = voxels[lane].Y;
            floats[2 * lanes + lane] = voxels[lane].Z;
        }

        return result;
    }

    /// <summary>
    /// Three does not divide eight, so the eight values of one part lie in eight different lanes of three vectors. Two
    /// blends gather them, and a permutation sorts them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static VoxelLanes OfEight(ReadOnlySpan<Vector3> voxels)
    {
        const byte First = 0b0100_1001, Second = 0b1001_0010, Third = 0b0010_0100;
        ReadOnlySpan<Vector256<float>> floats = MemoryMarshal.Cast<Vector3, Vector256<float>>(voxels[..8]);
        (Vector256<float> a, Vector256<float> b, Vector256<float> c) = (floats[0], floats[1], floats[2]);
        Vector256<float> re = Avx.Blend(Avx.Blend(a, b, Second), c, Third);
        Vector256<float> im = Avx.Blend(Avx.Blend(a, b, Third), c, First);
        Vector256<float> weight = Avx.Blend(Avx.Blend(a, b, First), c, Second);
        return new(
            new(
                Avx2.PermuteVar8x32(re, Vector256.Create(0, 3, 6, 1, 4, 7, 2, 5)).AsVector(),
                Avx2.PermuteVar8x32(im, Vector256.Create(1, 4, 7, 2, 5, 0, 3, 6)).AsVector()),
            Avx2.PermuteVar8x32(weight, Vector256.Create(2, 5, 0, 3, 6, 1, 4, 7)).AsVector());
    }
}
