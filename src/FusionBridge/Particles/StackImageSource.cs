using FusionBridge.Formats;
using FusionBridge.Microscopy;
using Microsoft.Win32.SafeHandles;

namespace FusionBridge.Particles;

/// <summary>
/// Reads images from stacks. A project may have more stacks than a process may open, so few stay open.
/// </summary>
internal sealed class StackImageSource(IReadOnlyList<ImageStack> stacks) : IImageSource
{
    internal const int MaxOpenFiles = 128;
    private readonly SafeFileHandle?[] _files = new SafeFileHandle?[stacks.Count];
    private readonly int[] _readers = new int[stacks.Count];
    private readonly Queue<int> _oldestFirst = new();
    private readonly Lock _gate = new();
    private bool _disposed;

    public IReadOnlyList<ImageStack> Stacks => stacks;

    internal int OpenFiles => _oldestFirst.Count;

    public void Read(ImageAddress address, Span<float> pixels)
    {
        SafeFileHandle file = Borrow(address.Stack);
        try
        {
            stacks[address.Stack].Read(file, address.Index, pixels);
        }
        finally
        {
            Interlocked.Decrement(ref _readers[address.Stack]);
        }
    }

    public void Expect(ImageAddress address)
    {
        SafeFileHandle file = Borrow(address.Stack);
        stacks[address.Stack].Expect(file, address.Index);
        Interlocked.Decrement(ref _readers[address.Stack]);
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            while (_oldestFirst.TryDequeue(out int stack))
            {
                Close(stack);
            }
        }
    }

    private SafeFileHandle Borrow(int stack)
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            if (_files[stack] is { } open)
            {
                Interlocked.Increment(ref _readers[stack]);
                return open;
            }
        }

        // Opening is slow on a network's disk, so other threads do not wait for it.
        SafeFileHandle opened = InputFile.OpenHandle(stacks[stack].Path);
        lock (_gate)
        {
            if (_files[stack] is null)
            {
                MakeRoom();
                _files[stack] = opened;
                _oldestFirst.Enqueue(stack);
            }
            else
            {
                opened.Dispose();
            }

            Interlocked.Increment(ref _readers[stack]);
            return _files[stack]!;
        }
    }

    private void MakeRoom()
    {
        for (int tries = _oldestFirst.Count; tries > 0 && _oldestFirst.Count >= MaxOpenFiles; tries--)
        {
            int oldest = _oldestFirst.Dequeue();
            if (Volatile.Read(ref _readers[oldest]) == 0)
            {
                Close(oldest);
            }
            else
            {
                _oldestFirst.Enqueue(oldest);
            }
        }
    }

    private void Close(int stack)
    {
        _files[stack]!.Dispose();
        _files[stack] = null;
    }
}
