namespace FusionBridge.Numerics;

/// <summary>Scratch space for each thread of a <see cref="Workers"/>, made when first needed.</summary>
internal sealed class PerThread<T>(Workers workers, Func<T> make)
    where T : class
{
    private readonly T?[] _items = new T?[workers.Threads];

    public T Of(int thread) => _items[thread] ??= make();
}
