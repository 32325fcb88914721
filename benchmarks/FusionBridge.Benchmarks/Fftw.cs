using System.Runtime.InteropServices;

namespace FusionBridge.Benchmarks;

/// <summary>
/// The system's FFTW as a yardstick, with a measured plan. It is GPL, and only this benchmark loads it.
/// </summary>
internal sealed unsafe partial class Fftw : IDisposable
{
    private const string Library = "libfftw3f.so.3";
    private const uint Measure = 0;
    private readonly float* _input, _output;
    private readonly nint _plan;

    /// <summary>A forward transform of real data.</summary>
    public Fftw(int size, int dimensions)
    {
        int count = (int)Math.Pow(size, dimensions);
        _input = (float*)NativeMemory.AlignedAlloc((nuint)count * sizeof(float), 64);
        _output = (float*)NativeMemory.AlignedAlloc((nuint)(count / size * (size + 2)) * sizeof(float), 64);
        _plan = Plan(dimensions, [size, size, size], _input, _output, Measure);
        Noise.Fill(new Span<float>(_input, count));
    }

    public void Run() => Execute(_plan);

    public void Dispose()
    {
        Destroy(_plan);
        NativeMemory.AlignedFree(_input);
        NativeMemory.AlignedFree(_output);
    }

    [LibraryImport(Library, EntryPoint = "fftwf_plan_dft_r2c")]
    private static partial nint Plan(int rank, ReadOnlySpan<int> sizes, float* input, float* output, uint flags);

    [LibraryImport(Library, EntryPoint = "fftwf_execute")]
    private static partial void Execute(nint plan);

    [LibraryImport(Library, EntryPoint = "fftwf_destroy_plan")]
    private static partial void Destroy(nint plan);
}
