using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// The real-space half of an iteration: the density z nearest to the state t that is not negative, lies in the
/// support, is sparse where it is faint, and varies little. Total variation enters through its dual field p, which
/// takes one step per iteration.
/// </summary>
internal sealed class PriorStep
{
    private readonly Volume _support, _threshold, _px, _py, _pz;
    private readonly SolverGrid _grid;
    private readonly SolverSettings _settings;
    private readonly double _noise, _stepSize;
    private float _variation;

    /// <param name="support">Positive where density is allowed. Its outermost voxels must be empty.</param>
    /// <param name="start">Becomes <see cref="Density"/>.</param>
    public PriorStep(
        SolverGrid grid, Volume support, Volume start, double noise, SolverSettings settings, Workers workers)
    {
        (_grid, _support, Density, _settings) = (grid, support, start, settings);
        (_noise, _stepSize) = (noise, noise / settings.Penalty);
        (_threshold, _px, _py, _pz) = (Zeros(), Zeros(), Zeros(), Zeros());
        Span<Vector<float>> density = Vectors(start.Data), inside = Vectors(support.Data);
        for (int i = 0; i < density.Length; i++)
        {
            density[i] = Vector.ConditionalSelect(IsPositive(inside[i]) & IsPositive(density[i]), density[i], default);
        }

        Volume Zeros() => new(grid.Extent, workers);
    }

    public Volume Density { get; }

    /// <summary>
    /// Lets the sparsity act in full on the solvent and hardly at all on the particle, as it now appears.
    /// </summary>
    public void Reweigh(PointGroup symmetry, Workers workers)
    {
        (Volume blurredDensity, float particleLevel) = BlurredDensity.Of(
            Density, _settings.BlurAngstrom / _grid.PixelSizeAngstrom, symmetry, workers, storage: _threshold);
        double noiseToSignal = Math.Pow(_noise / particleLevel, 2) * Math.Pow(_grid.PixelSizeAngstrom / 3, 3);
        (double least, double most) = _settings.VariationWeight;
        float sparsity = (float)(_stepSize * _settings.SparsityWeight), ridge = _settings.RidgeWeight;
        _variation = (float)(_stepSize * Math.Clamp(_settings.VariationPerNoise * noiseToSignal, least, most));
        workers.For(_grid.Extent, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (z) =>
        {
            Span<Vector<float>> blurred = Vectors(blurredDensity.Plane(z)), inside = Vectors(_support.Plane(z));
            Span<Vector<float>> threshold = Vectors(_threshold.Plane(z));
            var offset = new Vector<float>(_settings.ReweightingOffset);
            for (int i = 0; i < blurred.Length; i++)
            {
                Vector<float> level = blurred[i] / particleLevel, cost = offset / (level + offset) + level * ridge;
                threshold[i] =
                    Vector.ConditionalSelect(IsPositive(inside[i]), cost * sparsity, new(float.PositiveInfinity));
            }
        });
    }

    /// <summary>Sets a plane of the density from the same plane of the state, which the FFT leaves unscaled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(int z, PlaneFft state)
    {
        int size = _grid.Extent;
        float scale = (float)Math.Pow(_grid.Size, -3);
        for (int y = 1; z > 0 && y < size; y++)
        {
            int start = (z * size + y) * size;
            Span<Vector<float>> t = Vectors(state.ImageRow(y)), density = Row(Density, start);
            Span<Vector<float>> threshold = Row(_threshold, start);
            Span<Vector<float>> px = Row(_px, start), py = Row(_py, start), pz = Row(_pz, start);
            Span<Vector<float>> pxBefore = Row(_px, start - 1), pyBefore = Row(_py, start - size);
            Span<Vector<float>> pzBefore = Row(_pz, start - size * size);
            for (int i = 0; i < t.Length; i++)
            {
                Vector<float> divergence = px[i] - pxBefore[i] + (py[i] - pyBefore[i]) + (pz[i] - pzBefore[i]);
                density[i] = Vector.MaxNative(t[i] * scale + divergence - threshold[i], Vector<float>.Zero);
            }
        }
    }

    /// <summary>
    /// Steps a plane of the dual field along the density's gradient, and hands that plane to the FFT.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Emit(int z, PlaneFft plane)
    {
        int size = _grid.Extent;
        float stepSize = _settings.DualStepSize;
        var bound = new Vector<float>(_variation);
        for (int y = 0; y < size; y++)
        {
            Density.Row(y, z).CopyTo(plane.ImageRow(y));
            if (z == size - 1)
            {
                continue;
            }

            int start = (z * size + y) * size;
            Span<Vector<float>> here = Row(Density, start), px = Row(_px, start);
            Span<Vector<float>> py = Row(_py, start), pz = Row(_pz, start);
            Span<Vector<float>> nextX = Row(Density, start + 1), nextY = Row(Density, start + size);
            Span<Vector<float>> nextZ = Row(Density, start + size * size);
            for (int i = 0; i < here.Length; i++)
            {
                Vector<float> x = px[i] + (nextX[i] - here[i]) * stepSize;
                Vector<float> along = py[i] + (nextY[i] - here[i]) * stepSize;
                Vector<float> up = pz[i] + (nextZ[i] - here[i]) * stepSize;
                Vector<float> shrink =
                    bound / Vector.MaxNative(Vector.SquareRoot(x * x + along * along + up * up), bound);
                (px[i], py[i], pz[i]) = (x * shrink, along * shrink, up * shrink);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> IsPositive(Vector<float> values) => Vector.GreaterThan(values, Vector<float>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> Vectors(Span<float> floats) => MemoryMarshal.Cast<float, Vector<float>>(floats);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> Row(Volume volume, int start) => Vectors(volume.Data.AsSpan(start, volume.Size));
}
