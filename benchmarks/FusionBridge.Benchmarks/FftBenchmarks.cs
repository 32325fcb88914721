using BenchmarkDotNet.Attributes;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Benchmarks;

/// <summary>The forward transform of an image, against FFTW.</summary>
public class ImageFft
{
    private Fftw _fftw = null!;
    private PlaneFft _fft = null!;
    private ComplexPlane _spectrum = null!;

    [Params(128, 256, 360, 420, 512)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        (_fftw, _fft, _spectrum) =
            (new Fftw(Size, dimensions: 2), new PlaneFft(Size, Size), new ComplexPlane(Size, Size / 2 + 1));
        for (int y = 0; y < Size; y++)
        {
            Noise.Fill(_fft.ImageRow(y));
        }
    }

    [GlobalCleanup]
    public void Release() => _fftw.Dispose();

    [Benchmark(Baseline = true)]
    public void Theirs() => _fftw.Run();

    [Benchmark]
    public void Ours() => _fft.Forward(_spectrum);
}

/// <summary>The forward transform of a volume on one thread, stored whole, against FFTW.</summary>
public class CubeFft
{
    private readonly Workers _one = new(1);
    private Fftw _fftw = null!;
    private Volume _volume = null!;
    private Spectrum _spectrum = null!;

    [Params(128, 256)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Prepare() =>
        (_fftw, _volume, _spectrum) =
            (new Fftw(Size, dimensions: 3), new Volume(Size, Noise.Filled(Size * Size * Size)), new Spectrum(Size));

    [GlobalCleanup]
    public void Release() => _fftw.Dispose();

    [Benchmark(Baseline = true)]
    public void Theirs() => _fftw.Run();

    [Benchmark]
    public void Ours() => _spectrum.Transform(_volume, _one);
}
