using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// A sample that is about to be spread over the eight corners of its cell: four pairs of voxels along Kx, named near or
/// far in Ky and low or high in Kz. Planning it ahead gives the corners time to arrive from memory.
/// </summary>
internal readonly unsafe struct Deposit
{
    private readonly Vector4* _nearLow, _nearHigh, _farLow, _farHigh;
    private readonly Vector4 _value;
    private readonly float _x, _y, _z;

    /// <param name="offset">How far into the cell the sample lies.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Deposit(
        Vector4* nearLow, Vector4* nearHigh, Vector4* farLow, Vector4* farHigh, Vector4 value, Vector3 offset)
    {
        Prefetch.Line(_nearLow = nearLow);
        Prefetch.Line(_nearHigh = nearHigh);
        Prefetch.Line(_farLow = farLow);
        Prefetch.Line(_farHigh = farHigh);
        (_value, _x, _y, _z) = (value, offset.X, offset.Y, offset.Z);
    }

    /// <summary>Adds each sample to its corners, in proportion to their nearness.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MakeAll(ReadOnlySpan<Deposit> deposits)
    {
        foreach (ref readonly Deposit deposit in deposits)
        {
            Vector4* nearLow = deposit._nearLow, nearHigh = deposit._nearHigh;
            Vector4* farLow = deposit._farLow, farHigh = deposit._farHigh;
            Vector4 right = new(deposit._x), left = Vector4.One - right;
            Vector4 high = new(deposit._z), low = Vector4.One - high;
            Vector4 far = deposit._value * deposit._y, near = deposit._value - far;
            AddPair(nearLow, near * low, left, right);
            AddPair(nearHigh, near * high, left, right);
            AddPair(farLow, far * low, left, right);
            AddPair(farHigh, far * high, left, right);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPair(Vector4* pair, Vector4 value, Vector4 left, Vector4 right)
    {
        pair[0] = Vector4.MultiplyAddEstimate(value, left, pair[0]);
        pair[1] = Vector4.MultiplyAddEstimate(value, right, pair[1]);
    }
}
