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
    // The gradient, and so p, reaches one voxel beyond the support. The threshold is infinite outside the support.
    private readonly BallRows _rows;
    private readonly float[] _threshold, _px, _py, _pz;
    private readonly Support _support;
    private readonly SolverGrid _grid;
    private readonly SolverSettings _settings;
    private readonly double _noise, _stepSize;
    private float _variation;

    /// <param name="start">Becomes <see cref="Density"/>.</param>
    public PriorStep(
        SolverGrid grid, Support support, Volume start, double noise, SolverSettings settings, Workers workers)
    {
        (_grid, _support, Density, _settings) = (grid, support, start, settings);
        (_noise, _stepSize) = (noise, noise / settings.Penalty);
        _rows = new BallRows(grid.Extent, support.RadiusOn(grid) + 1);
        (_threshold, _px, _py, _pz) = (Zeros(), Zeros(), Zeros(), Zeros());
        workers.For(grid.Extent, NewPlane, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (z, plane) =>
        {
            support.Draw(grid, z, plane);
            Span<Vector<float>> density = Vectors(start.Plane(z)), inside = Vectors(plane);
            for (int i = 0; i < density.Length; i++)
            {
                Vector<int> isKept = IsPositive(inside[i]) & IsPositive(density[i]);
                density[i] = Vector.ConditionalSelect(isKept, density[i], default);
            }
        });

        float[] Zeros() => HugePages.Zeros(_rows.Length, workers);
    }

    public Volume Density { get; }

    /// <summary>
    /// Lets the sparsity act in full on the solvent and hardly at all on the particle, as it now appears.
    /// </summary>
    public void Reweigh(PointGroup symmetry, Workers workers)
    {
        (Volume blurredDensity, float particleLevel) =
            BlurredDensity.Of(Density, _settings.BlurAngstrom / _grid.PixelSizeAngstrom, symmetry, workers);
        double noiseToSignal = Math.Pow(_noise / particleLevel, 2) * Math.Pow(_grid.PixelSizeAngstrom / 3, 3);
        (double least, double most) = _settings.VariationWeight;
        float sparsity = (float)(_stepSize * _settings.SparsityWeight), ridge = _settings.RidgeWeight;
        _variation = (float)(_stepSize * Math.Clamp(_settings.VariationPerNoise * noiseToSignal, least, most));
        workers.For(_grid.Extent, NewPlane, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (z, plane) =>
        {
            _support.Draw(_grid, z, plane);
            var offset = new Vector<float>(_settings.ReweightingOffset);
            for (int y = 0; y < _grid.Extent; y++)
            {
                (int start, int end, int origin) = _rows[y, z];
                Span<Vector<float>> blurred = Vectors(blurredDensity.Row(y, z)[start..end]);
                Span<Vector<float>> inside = Run(plane, y * _grid.Extent + start, end - start);
                Span<Vector<float>> threshold = Run(_threshold, origin + start, end - start);
                for (int i = 0; i < blurred.Length; i++)
                {
                    Vector<float> level = blurred[i] / particleLevel, cost = offset / (level + offset) + level * ridge;
                    threshold[i] =
                        Vector.ConditionalSelect(IsPositive(inside[i]), cost * sparsity, new(float.PositiveInfinity));
                }
            }
        });
    }

    /// <summary>Sets a plane of the density from the same plane of the state, which the FFT leaves unscaled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(int z, PlaneFft state)
    {
        float scale = (float)Math.Pow(_grid.Size, -3);
        for (int y = 1; z > 0 && y < _grid.Extent; y++)
        {
            (int start, int end, int origin) = _rows[y, z];
            int at = origin + start, length = end - start;
            Span<Vector<float>> t = Vectors(state.ImageRow(y)[start..end]), threshold = Run(_threshold, at, length);
            Span<Vector<float>> density = Vectors(Density.Row(y, z)[start..end]);
            Span<Vector<float>> px = Run(_px, at, length), py = Run(_py, at, length), pz = Run(_pz, at, length);

            // A neighbour that is not stored belongs to a voxel outside the support, which stays empty anyway.
            Span<Vector<float>> pxBefore = Run(_px, at - 1, length);
            Span<Vector<float>> pyBefore = Run(_py, _rows[y - 1, z].Origin + start, length);
            Span<Vector<float>> pzBefore = Run(_pz, _rows[y, z - 1].Origin + start, length);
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

            (int start, int end, int origin) = _rows[y, z];
            int at = origin + start, length = end - start, voxel = (z * size + y) * size + start;
            Span<Vector<float>> px = Run(_px, at, length), py = Run(_py, at, length), pz = Run(_pz, at, length);
            Span<Vector<float>> here = Run(Density.Data, voxel, length), nextX = Run(Density.Data, voxel + 1, length);
            Span<Vector<float>> nextY = Run(Density.Data, voxel + size, length);
            Span<Vector<float>> nextZ = Run(Density.Data, voxel + size * size, length);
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

    private float[] NewPlane() => new float[_grid.Extent * _grid.Extent];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> IsPositive(Vector<float> values) => Vector.GreaterThan(values, Vector<float>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> Vectors(Span<float> floats) => MemoryMarshal.Cast<float, Vector<float>>(floats);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> Run(float[] field, int start, int length) =>
        Vectors(field.AsSpan(start, length));
}
