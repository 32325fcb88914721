using System.Runtime.InteropServices;

namespace FusionBridge.Numerics;

/// <summary>
/// Zeroed memory outside the garbage collector: it may pass 2³¹ elements, and it goes back when disposed.
/// </summary>
internal sealed unsafe class NativeBuffer<T> : SafeHandle
    where T : unmanaged
{
    private const int Page = 4096;

    public NativeBuffer(long length)
        : base(invalidHandleValue: 0, ownsHandle: true)
    {
        nuint bytes = checked((nuint)(length * sizeof(T)));
        LargeMemory.MakeRoom((long)bytes);
        SetHandle((nint)NativeMemory.AllocZeroed(bytes + Page));
        Pointer = (T*)((handle + Page - 1) & -Page);
        Length = length;
        HugePages.Request(Pointer, bytes);
    }

    public T* Pointer { get; private set; }

    public long Length { get; private set; }

    public override bool IsInvalid => handle == 0;

    public Span<T> Slice(long start, int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)start + (uint)length, (ulong)Length);
        return new(Pointer + start, length);
    }

    protected override bool ReleaseHandle()
    {
        Pointer = null;
        Length = 0;
        NativeMemory.Free((void*)handle);
        return true;
    }
}
