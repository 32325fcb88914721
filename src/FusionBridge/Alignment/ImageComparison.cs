using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Microscopy;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>Holds one image against slices of a reference. An instance serves one thread.</summary>
/// <param name="layouts">For each of the set's optics groups, on the reference's grid.</param>
internal sealed class ImageComparison(IImageSource images, Lazy<RingLayout>[] layouts)
{
    private const int Rows = SmallMatrix.MostRows;

    private readonly SliceReader _reader = new(images);
    private readonly Vector2[][] _columns = new Vector2[Rows][];
    private SliceSamples[] _samples = [];
    private Particle _particle;
    private ComplexPlane _spectrum = null!;

    private RingLayout Layout => layouts[_particle.OpticsIndex].Value;

    /// <summary>False if the image cannot be used.</summary>
    public bool Load(in Particle particle)
    {
        _particle = particle;
        if (_samples.Length < Layout.Slice.Blocks.Length)
        {
            _samples = new SliceSamples[Layout.Slice.Blocks.Length];
            for (int row = 0; row < Rows; row++)
            {
                _columns[row] = new Vector2[_samples.Length * ComplexLanes.Count];
            }
        }

        return (_spectrum = _reader.Transform(particle, Layout.Slice)!) is not null;
    }

    /// <summary>Adds what a <see cref="RingModel"/> is fitted from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRings(Pose pose, Reference reference, Span<RingSums> rings)
    {
        (Vector3 x, Vector3 y, _) = Place(pose);
        foreach (ref readonly RingPixel pixel in Layout.Pixels.AsSpan())
        {
            (Vector2 data, float weight) = SampleAt(pixel);
            rings[pixel.Ring].Add(data, weight, reference.At(pixel.K.X * x + pixel.K.Y * y).Value);
        }
    }

    /// <summary>The pixels up to a ring, at their places in the plane of two directions of the map.</summary>
    public PlanePixel[] InPlane(Pose pose, Vector3D first, Vector3D second, RingModel rings, int lastRing)
    {
        (Vector3 x, Vector3 y, _) = Place(pose);
        return [.. Layout.Pixels.Where(pixel => pixel.Ring <= lastRing).Select(pixel =>
        {
            (Vector2 data, float weight) = SampleAt(pixel);
            Vector3 place = pixel.K.X * x + pixel.K.Y * y;
            var k = new Vector2(Vector3.Dot(place, Single(first)), Vector3.Dot(place, Single(second)));
            float sign = k.X < 0 ? -1 : 1;
            return new PlanePixel(sign * k, rings[pixel.Ring].PerNoise * new Vector2(data.X, sign * data.Y), weight);
        })];
    }

    /// <summary>The log of how much likelier the image is at a pose than as pure noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogLikelihood(Pose pose, Reference reference, RingModel rings)
    {
        (Vector3 x, Vector3 y, _) = Place(pose);
        double sum = 0;
        foreach (ref readonly RingPixel pixel in Layout.Pixels.AsSpan())
        {
            (Vector2 data, float weight) = SampleAt(pixel);
            (float gain, float perNoise) = rings[pixel.Ring];
            Vector2 model = gain * reference.At(pixel.K.X * x + pixel.K.Y * y).Value;
            sum += perNoise * perNoise * Vector2.Dot(model, data - weight / 2 * model);
        }

        return sum;
    }

    /// <summary>
    /// Gauss and Newton's equations at a pose: the products of the slice's derivatives by each <see cref="Unknown"/>
    /// and of the residual, all in units of the noise.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SmallMatrix Linearise(Pose pose, Reference reference, RingModel rings)
    {
        (Vector3 x, Vector3 y, Vector3 beam) = Place(pose);
        ReadOnlySpan<RingPixel> pixels = Layout.Pixels;
        Vector2[][] columns = _columns;
        for (int i = 0; i < pixels.Length; i++)
        {
            ref readonly RingPixel pixel = ref pixels[i];
            (Vector2 data, float weight) = SampleAt(pixel);
            (Vector2 value, Vector3 re, Vector3 im) = reference.At(pixel.K.X * x + pixel.K.Y * y);
            (float gain, float perNoise) = rings[pixel.Ring];
            float ctf = MathF.Sqrt(weight + 1e-12f), scale = gain * ctf * perNoise;

            // A tilt moves the pixel along the beam. A turn or a shear moves it along its ring.
            Vector3 tangent = pixel.K.X * y - pixel.K.Y * x;
            Vector2 model = scale * value, phase = new(-model.Y, model.X);
            Vector2 alongBeam = scale * new Vector2(Vector3.Dot(re, beam), Vector3.Dot(im, beam));
            Vector2 alongRing = scale * new Vector2(Vector3.Dot(re, tangent), Vector3.Dot(im, tangent));
            columns[Unknown.TiltX][i] = pixel.K.Y * alongBeam;
            columns[Unknown.TiltY][i] = -pixel.K.X * alongBeam;
            columns[Unknown.InPlane][i] = alongRing;
            columns[Unknown.ShiftX][i] = pixel.Q.X * phase;
            columns[Unknown.ShiftY][i] = pixel.Q.Y * phase;
            columns[Unknown.Contrast][i] = model;
            columns[Unknown.ShearAxial][i] = -pixel.DoubleAngle.Y * alongRing;
            columns[Unknown.ShearDiagonal][i] = pixel.DoubleAngle.X * alongRing;
            columns[Unknown.Residual][i] = perNoise / ctf * data - model;
        }

        SmallMatrix products = default;
        for (int row = 0; row < Rows; row++)
        {
            for (int other = 0; other <= row; other++)
            {
                products[row, other] = products[other, row] = TensorPrimitives.Dot(Column(row), Column(other));
            }
        }

        return products;
    }

    private ReadOnlySpan<float> Column(int row) =>
        MemoryMarshal.Cast<Vector2, float>(_columns[row].AsSpan(0, Layout.Pixels.Length));

    /// <summary>Centres the image by the pose's shift, and returns its axes in the map's frame.</summary>
    private (Vector3 X, Vector3 Y, Vector3 Beam) Place(Pose pose)
    {
        SliceReader.Weigh(_particle with { Pose = pose }, Layout.Slice, _spectrum, _samples);
        (Vector3D x, Vector3D y, Vector3D beam) = pose.ToRotation();
        return (Single(x), Single(y), Single(beam));
    }

    private static Vector3 Single(Vector3D v) => new((float)v.X, (float)v.Y, (float)v.Z);

    /// <summary>CTF·F and CTF².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector2 Data, float Weight) SampleAt(in RingPixel pixel)
    {
        ref readonly SliceSamples block = ref _samples[pixel.Block];
        return (
            new(VoxelLocator.Lane(block.Data.Re, pixel.Lane), VoxelLocator.Lane(block.Data.Im, pixel.Lane)),
            VoxelLocator.Lane(block.Weight, pixel.Lane));
    }
}
