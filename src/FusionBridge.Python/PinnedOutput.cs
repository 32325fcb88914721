using System.Buffers;

namespace FusionBridge.Python;

/// <summary>Memory that NumPy may use as its own: it neither moves nor goes until this is disposed of.</summary>
public sealed class PinnedOutput : IDisposable
{
    private MemoryHandle _handle;

    internal PinnedOutput(MemoryHandle handle) => _handle = handle;

    public unsafe long Address => (long)_handle.Pointer;

    public void Dispose() => _handle.Dispose();
}
