using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Diagnostics;

/// <summary>
/// The particles' view directions and their symmetry mates. Views within about 0.7° are merged into their mean and
/// spread, so that no question costs more for a million particles than for fifty thousand.
/// </summary>
internal sealed class ViewSet
{
    private static readonly AxisCells Cells = new(128);

    // Padded to whole SIMD vectors with copies that weigh nothing.
    private readonly float[] _x, _y, _z, _counts, _sharpness;

    /// <param name="sums">
    /// Directions are sums of unit vectors, the shorter for their count the more those differ.
    /// </param>
    private ViewSet(View[] sums)
    {
        View[] views = Array.ConvertAll(sums, sum => sum with { Direction = sum.Direction.Normalized() });
        Views = views;
        int padded = ComplexLanes.BlocksFor(views.Length) * Vector<float>.Count;
        View[] all = [.. views, .. Enumerable.Repeat(views[0] with { Count = 0 }, padded - views.Length)];
        _x = Array.ConvertAll(all, view => (float)view.Direction.X);
        _y = Array.ConvertAll(all, view => (float)view.Direction.Y);
        _z = Array.ConvertAll(all, view => (float)view.Direction.Z);
        _counts = Array.ConvertAll(all, view => (float)view.Count);

        // An even spread over an angle w has a mean length of 1 − w²/24.
        _sharpness = new float[padded];
        for (int i = 0; i < sums.Length; i++)
        {
            _sharpness[i] =
                (float)(1 / Math.Sqrt(Math.Max(24 * (1 - sums[i].Direction.Length / sums[i].Count), 1e-12)));
        }
    }

    public IReadOnlyList<View> Views { get; }

    public static ViewSet Of(ReadOnlyMemory<Particle> particles, PointGroup symmetry, Workers? workers = null)
    {
        workers ??= new Workers(1);
        View[] own =
            Merge(particles.Length, workers, (i, sums) => Add(sums, particles.Span[i].Pose.ViewDirection(), 1));
        Rotation[] group = [.. symmetry.Rotations];
        return new ViewSet(Merge(own.Length, workers, AddMates));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void AddMates(int i, View[] sums)
        {
            foreach (Rotation rotation in group)
            {
                Add(sums, rotation * own[i].Direction, own[i].Count);
            }
        }
    }

    /// <summary>
    /// How many views' slices pass within an angle of this direction of Fourier space, and how near the nearest comes.
    /// Both angles are given by their sines.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Count, double Gap) SlicesNear(Vector3D direction, double within)
    {
        Vector<float> x = new((float)direction.X), y = new((float)direction.Y), z = new((float)direction.Z);
        Vector<float> limit = new((float)within), counts = Vector<float>.Zero, gaps = Vector<float>.One;
        for (int i = 0; i < _counts.Length; i += Vector<float>.Count)
        {
            var distance =
                Vector.Abs(x * new Vector<float>(_x, i) + y * new Vector<float>(_y, i) + z * new Vector<float>(_z, i));
            Vector<float> inside = (limit - distance) * new Vector<float>(_sharpness, i) + new Vector<float>(0.5f);
            counts += Vector.ClampNative(inside, Vector<float>.Zero, Vector<float>.One) * new Vector<float>(_counts, i);
            gaps = Vector.MinNative(gaps, distance);
        }

        float gap = 1;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            gap = Math.Min(gap, gaps[lane]);
        }

        return (Vector.Sum(counts), gap);
    }

    /// <summary>The filled cells after every item was added. Fixed parts keep them the same on any machine.</summary>
    private static View[] Merge(int items, Workers workers, Action<int, View[]> add)
    {
        // For few items, the parts' cells would cost more than the adding.
        int count = items < Cells.Count / 2 ? 1 : 4;
        View[][] parts = [.. Enumerable.Range(0, count).Select(_ => new View[Cells.Count])];
        workers.For(count, part =>
        {
            for (long i = (long)items * part / count; i < (long)items * (part + 1) / count; i++)
            {
                add((int)i, parts[part]);
            }
        });
        foreach (View sum in parts.Skip(1).SelectMany(Filled))
        {
            Add(parts[0], sum.Direction, sum.Count);
        }

        return Filled(parts[0]);

        static View[] Filled(View[] sums) => Array.FindAll(sums, sum => sum.Count > 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(View[] sums, Vector3D direction, double count)
    {
        ref View sum = ref sums[Cells.IndexOf((float)direction.X, (float)direction.Y, (float)direction.Z)];
        sum = new View(sum.Direction + (sum.Direction.Dot(direction) < 0 ? -direction : direction), sum.Count + count);
    }
}

/// <summary>A direction, which also stands for its opposite, and the number of views along it.</summary>
internal readonly record struct View(Vector3D Direction, double Count);
