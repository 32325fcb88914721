using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Benchmarks;

/// <summary>
/// The stages of a reconstruction in a box of 256 on one thread, beside one pass over the sums' memory.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls Release.")]
public class Kernels
{
    private const int Box = 256, Batch = 1024;
    private readonly Workers _one = new(1);
    private readonly ParticleSet _set = Noise.Particles(Box, Batch);
    private FourierSums _sums = null!;
    private SliceBatch _batch = null!;
    private SliceReader _reader = null!;
    private ComplexPlane _spectrum = null!;

    [GlobalSetup]
    public void Prepare()
    {
        _sums = new FourierSums(new MapGrid(Box, _set.PixelSizeAngstrom));
        _batch = new SliceBatch(Batch, _set.Optics, [0], _sums, _one);
        _reader = new SliceReader(_set.Images);
        Transform();
        Weigh();
        Insert();
    }

    [GlobalCleanup]
    public void Release()
    {
        _batch.Dispose();
        _sums.Dispose();
    }

    /// <summary>Copy and FFT, per image.</summary>
    [Benchmark(OperationsPerInvoke = Batch)]
    public void Transform()
    {
        foreach (Particle particle in _set.Particles.Span)
        {
            _spectrum = _reader.Transform(particle, _batch.LayoutOf(particle))!;
        }
    }

    /// <summary>CTF, shift, and filing the tiles under their beams, per image.</summary>
    [Benchmark(OperationsPerInvoke = Batch)]
    public void Weigh()
    {
        for (int slot = 0; slot < Batch; slot++)
        {
            _batch.Place(slot, _set.Particles.Span[slot]);
        }

        _batch.Allot(Batch);
        for (int slot = 0; slot < Batch; slot++)
        {
            Particle particle = _set.Particles.Span[slot];
            _batch.Load(slot, _reader.Weigh(particle, _batch.LayoutOf(particle), _spectrum));
        }
    }

    /// <summary>Sorting by cell and spreading, per image.</summary>
    [Benchmark(OperationsPerInvoke = Batch)]
    public void Insert() => _batch.Insert();

    [Benchmark]
    public Volume MakeMap() => PlainMap.From(_sums, _one);

    /// <summary>Reads and writes every voxel once: the limit that memory sets.</summary>
    [Benchmark]
    public void PassOverSums() => _sums.Invert(_one);
}
