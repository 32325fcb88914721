using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using static FusionBridge.Microscopy.Backprojection.VoxelLocator;

namespace FusionBridge.Alignment;

/// <summary>Holds one image against slices of a reference. An instance serves one thread.</summary>
/// <param name="layouts">For each of the set's optics groups, on the reference's grid.</param>
internal sealed class ImageComparison(IImageSource images, Lazy<RingLayout>[] layouts)
{
    private const int Rows = SmallMatrix.MostRows;

    private readonly SliceReader _reader = new(images);
    private readonly Dictionary<(RingModel, int Optics), RingTerms[]> _ringTerms = [];
    private SliceSamples[] _samples = [];
    private ComplexLanes[] _slice = [];
    private ValueAndGradient[] _slopes = [];
    private AlignedArray<ComplexLanes> _columns;
    private Particle _particle;
    private ComplexPlane _spectrum = null!;

    // The shift by which the samples are centred. A search over views keeps it.
    private (float X, float Y)? _shift;

    private RingLayout Layout => layouts[_particle.OpticsIndex].Value;

    /// <summary>False if the image cannot be used.</summary>
    public bool Load(in Particle particle)
    {
        (_particle, _shift) = (particle, null);
        if (Layout.Slice.Blocks.Length is var count && count > _samples.Length)
        {
            (_samples, _slice) = (new SliceSamples[count], new ComplexLanes[count]);
            (_slopes, _columns) = (new ValueAndGradient[count], new(Rows * count));
        }

        return (_spectrum = _reader.Transform(particle, Layout.Slice)!) is not null;
    }

    /// <summary>Adds what a <see cref="RingModel"/> is fitted from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRings(Pose pose, Reference reference, Span<RingSums> rings)
    {
        (Vector3 x, Vector3 y, _) = Place(pose);
        ReadOnlySpan<RingBlock> blocks = Layout.Blocks;
        reference.Read(blocks, x, y, _slice);
        for (int i = 0; i < blocks.Length; i++)
        {
            ref readonly SliceSamples sample = ref _samples[blocks[i].Index];
            for (int lane = 0; lane < ComplexLanes.Count; lane++)
            {
                if (blocks[i].Ring[lane] is > 0 and int ring)
                {
                    rings[ring].Add(At(sample.Data, lane), Lane(sample.Weight, lane), At(_slice[i], lane));
                }
            }
        }
    }

    /// <summary>The pixels up to a ring, at their places in the plane of two directions of the map.</summary>
    public PlanePixel[] InPlane(Pose pose, Vector3D first, Vector3D second, RingModel rings, int lastRing)
    {
        (Vector3 x, Vector3 y, _) = Place(pose);
        var pixels = new List<PlanePixel>();
        foreach (RingBlock block in Layout.Blocks)
        {
            for (int lane = 0; lane < ComplexLanes.Count; lane++)
            {
                if (block.Ring[lane] is > 0 and int ring && ring <= lastRing)
                {
                    Vector3 place = block.Kx[lane] * x + block.Ky[lane] * y;
                    var k = new Vector2(Vector3.Dot(place, Single(first)), Vector3.Dot(place, Single(second)));
                    float sign = k.X < 0 ? -1 : 1;
                    Vector2 data = rings[ring].PerNoise * new Vector2(1, sign) * At(_samples[block.Index].Data, lane);
                    pixels.Add(new(sign * k, data, _samples[block.Index].Weight[lane]));
                }
            }
        }

        return [.. pixels];
    }

    /// <summary>The log of how much likelier the image is at a pose than as pure noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogLikelihood(Pose pose, Reference reference, RingModel rings)
    {
        (Vector3 x, Vector3 y, _) = Place(pose);
        ReadOnlySpan<RingBlock> blocks = Layout.Blocks;
        ReadOnlySpan<RingTerms> terms = TermsOf(rings);
        reference.Read(blocks, x, y, _slice);
        Vector<float> sum = default;
        for (int i = 0; i < blocks.Length; i++)
        {
            ref readonly SliceSamples sample = ref _samples[blocks[i].Index];
            ComplexLanes model = _slice[i] * (terms[i].Gain * terms[i].PerNoise);
            ComplexLanes rest = sample.Data * terms[i].PerNoise - model * (0.5f * sample.Weight);
            sum += model.Re * rest.Re + model.Im * rest.Im;
        }

        return Vector.Sum(sum);
    }

    /// <summary>
    /// Gauss and Newton's equations at a pose: the products of the slice's derivatives by each <see cref="Unknown"/>
    /// and of the residual, all in units of the noise.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SmallMatrix Linearise(Pose pose, Reference reference, RingModel rings)
    {
        (Vector3 x, Vector3 y, Vector3 beam) = Place(pose);
        ReadOnlySpan<RingBlock> blocks = Layout.Blocks;
        ReadOnlySpan<RingTerms> terms = TermsOf(rings);
        Span<ComplexLanes> columns = _columns.Span;
        reference.Read(blocks, x, y, _slopes);
        for (int i = 0, n = blocks.Length; i < n; i++)
        {
            ref readonly RingBlock block = ref blocks[i];
            ref readonly SliceSamples sample = ref _samples[block.Index];
            ref readonly ValueAndGradient slice = ref _slopes[i];
            Vector<float> ctf = Vector.SquareRoot(sample.Weight + new Vector<float>(1e-12f));
            Vector<float> scale = terms[i].Gain * ctf * terms[i].PerNoise;

            // A tilt moves the pixel along the beam. A turn or a shear moves it along its ring.
            ComplexLanes model = slice.Value * scale, phase = new(-model.Im, model.Re);
            ComplexLanes alongBeam = slice.Along(beam) * scale;
            ComplexLanes alongRing = (slice.Along(y) * block.Kx - slice.Along(x) * block.Ky) * scale;
            columns[Unknown.TiltX * n + i] = alongBeam * block.Ky;
            columns[Unknown.TiltY * n + i] = alongBeam * -block.Kx;
            columns[Unknown.InPlane * n + i] = alongRing;
            columns[Unknown.ShiftX * n + i] = phase * block.Qx;
            columns[Unknown.ShiftY * n + i] = phase * block.Qy;
            columns[Unknown.Contrast * n + i] = model;
            columns[Unknown.ShearAxial * n + i] = alongRing * -block.Sin;
            columns[Unknown.ShearDiagonal * n + i] = alongRing * block.Cos;
            columns[Unknown.Residual * n + i] = sample.Data * (terms[i].PerNoise / ctf) - model;
        }

        return ProductsOf(MemoryMarshal.Cast<ComplexLanes, float>(columns[..(Rows * blocks.Length)]));
    }

    private static SmallMatrix ProductsOf(ReadOnlySpan<float> columns)
    {
        SmallMatrix products = default;
        for (int row = 0, length = columns.Length / Rows; row < Rows; row++)
        {
            for (int other = 0; other <= row; other++)
            {
                products[row, other] = products[other, row] =
                    TensorPrimitives.Dot(columns.Slice(row * length, length), columns.Slice(other * length, length));
            }
        }

        return products;
    }

    /// <summary>Centres the image by the pose's shift, and returns its axes in the map's frame.</summary>
    private (Vector3 X, Vector3 Y, Vector3 Beam) Place(Pose pose)
    {
        if (_shift != (pose.ShiftXAngstrom, pose.ShiftYAngstrom))
        {
            SliceSamples.Weigh(_particle with { Pose = pose }, Layout.Slice, _spectrum, _samples);
            _shift = (pose.ShiftXAngstrom, pose.ShiftYAngstrom);
        }

        (Vector3D x, Vector3D y, Vector3D beam) = pose.ToRotation();
        return (Single(x), Single(y), Single(beam));
    }

    /// <summary>For each block. A model has nothing on ring 0, so the unused lanes count for nothing.</summary>
    private RingTerms[] TermsOf(RingModel rings)
    {
        ref RingTerms[]? terms =
            ref CollectionsMarshal.GetValueRefOrAddDefault(_ringTerms, (rings, _particle.OpticsIndex), out _);
        return terms ??= Array.ConvertAll(Layout.Blocks, block => new RingTerms(
            ByLane(block, ring => rings[ring].Gain), ByLane(block, ring => rings[ring].PerNoise)));

        static Vector<float> ByLane(RingBlock block, Func<int, float> ofRing) =>
            new(Enumerable.Range(0, Vector<float>.Count).Select(lane => ofRing(block.Ring[lane])).ToArray());
    }

    private static Vector3 Single(Vector3D v) => new((float)v.X, (float)v.Y, (float)v.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector2 At(in ComplexLanes lanes, int lane) => new(Lane(lanes.Re, lane), Lane(lanes.Im, lane));

    private readonly record struct RingTerms(Vector<float> Gain, Vector<float> PerNoise);
}
