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
    private const float Faint = 0.03f, DualStep = 0.15f;
    private const double GuideBlurAngstrom = 3;

    private readonly Volume _support, _threshold, _px, _py, _pz, _guide;
    private readonly SolverGrid _grid;
    private readonly float _sparsity, _variation;

    /// <param name="support">Positive where density is allowed. Its outermost voxels must be empty.</param>
    public PriorStep(SolverGrid grid, Volume support, Volume start, double sparsity, double variation)
    {
        _grid = grid;
        _support = support;
        _sparsity = (float)sparsity;
        _variation = (float)variation;
        Density = start;
        (_threshold, _px, _py, _pz, _guide) = (New(), New(), New(), New(), New());
        for (int i = 0; i < support.Data.Length; i++)
        {
            start.Data[i] = support.Data[i] > 0 ? Math.Max(start.Data[i], 0) : 0;
        }

        Volume New() => new(grid.Extent);
    }

    public Volume Density { get; }

    /// <summary>Lets the sparsity act in full on the solvent and hardly at all on the particle, as it now appears.</summary>
    public void Reweigh(PointGroup symmetry, Workers workers)
    {
        GaussianBlur.Apply(Density, _guide, GuideBlurAngstrom / _grid.PixelSizeAngstrom, workers);
        Volume guide = VolumeSampling.Averaged(VolumeSampling.Averaged(_guide, symmetry.GridRotations, workers), symmetry.CosetRotations, workers);
        workers.For(_grid.Extent, z =>
        {
            Span<Vector<float>> level = Vectors(guide.Plane(z)), inside = Vectors(_support.Plane(z)), threshold = Vectors(_threshold.Plane(z));
            for (int i = 0; i < level.Length; i++)
            {
                Vector<float> soft = new Vector<float>(_sparsity * Faint) / (level[i] + new Vector<float>(Faint));
                threshold[i] = Vector.ConditionalSelect(Vector.GreaterThan(inside[i], Vector<float>.Zero), soft, new(float.PositiveInfinity));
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
            Span<Vector<float>> t = Vectors(state.ImageRow(y)), density = Row(Density, start), threshold = Row(_threshold, start);
            Span<Vector<float>> px = Row(_px, start), py = Row(_py, start), pz = Row(_pz, start);
            Span<Vector<float>> pxBefore = Row(_px, start - 1), pyBefore = Row(_py, start - size), pzBefore = Row(_pz, start - size * size);
            for (int i = 0; i < t.Length; i++)
            {
                Vector<float> divergence = px[i] - pxBefore[i] + (py[i] - pyBefore[i]) + (pz[i] - pzBefore[i]);
                density[i] = Vector.MaxNative(t[i] * scale + divergence - threshold[i], Vector<float>.Zero);
            }
        }
    }

    /// <summary>Steps a plane of the dual field along the density's gradient, and hands that plane to the FFT.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Emit(int z, PlaneFft plane)
    {
        int size = _grid.Extent;
        var bound = new Vector<float>(_variation);
        for (int y = 0; y < size; y++)
        {
            Density.Row(y, z).CopyTo(plane.ImageRow(y));
            if (z == size - 1)
            {
                continue;
            }

            int start = (z * size + y) * size;
            Span<Vector<float>> here = Row(Density, start), px = Row(_px, start), py = Row(_py, start), pz = Row(_pz, start);
            Span<Vector<float>> nextX = Row(Density, start + 1), nextY = Row(Density, start + size), nextZ = Row(Density, start + size * size);
            for (int i = 0; i < here.Length; i++)
            {
                Vector<float> x = px[i] + (nextX[i] - here[i]) * DualStep;
                Vector<float> along = py[i] + (nextY[i] - here[i]) * DualStep, up = pz[i] + (nextZ[i] - here[i]) * DualStep;
                Vector<float> shrink = bound / Vector.MaxNative(Vector.SquareRoot(x * x + along * along + up * up), bound);
                (px[i], py[i], pz[i]) = (x * shrink, along * shrink, up * shrink);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> Vectors(Span<float> floats) => MemoryMarshal.Cast<float, Vector<float>>(floats);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> Row(Volume volume, int start) => Vectors(volume.Data.AsSpan(start, volume.Size));
}
