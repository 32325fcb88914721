using System.Numerics;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Alignment;

/// <summary>
/// Near one view a molecule and its mirror image give the same images at opposite tilts. A refinement can mix the two
/// hands, and no local search undoes that. It shows as tilts that are no linear function of the
/// <see cref="LinearTilts"/>, and the alignment can then start again from those.
/// </summary>
/// <param name="Sample">With the new tilts.</param>
/// <param name="Spread">Their mean square tangent.</param>
internal sealed record TiltRestart(ParticleSet Sample, Vector3D Axis, double Spread)
{
    /// <summary>The cosine of 30°. Views further from the axis take no part.</summary>
    private const double NearCosine = 0.866;

    /// <summary>Finer detail leaves the first order at smaller tilts. By design.</summary>
    private const double ResolutionAngstrom = 12;

    /// <summary>Tuned: sound tilts share 0.77 of their variance with the linear ones, mixed ones up to 0.57.</summary>
    private const double LeastAgreement = 0.68;

    /// <summary>Null if the aligned tilts agree with the linear ones, or if there is no reason to doubt them.</summary>
    public static TiltRestart? For(SampleAlignment aligned, AlignmentModel model, Workers workers)
    {
        if (aligned.Depth is not { Axis: var axis } || !model.GivenPosesArePoor)
        {
            return null;
        }

        (Particle[] particles, AlignedImage[] images) = (aligned.Sample.Particles.ToArray(), aligned.Images);
        int[] near =
            [.. Enumerable.Range(0, images.Length).Where(i => images[i].IsKept && IsNear(images[i].Pose, axis))];
        if (2 * near.Length < images.Length)
        {
            return null;
        }

        (Vector3D first, Vector3D second) = PoseMoves.Across(axis);
        int lastRing = (int)Math.Min(aligned.Grid.WidthAngstrom / ResolutionAngstrom, model.References.Rings.LastRing);
        var pixels = new PlanePixel[near.Length][];
        aligned.ForEachImage(near, (n, image, particle) =>
        {
            image.Load(images[near[n]].AppliedTo(particle));
            pixels[n] =
                image.InPlane(Flat(images[near[n]].Pose, axis), first, second, model.References.Rings, lastRing);
        });
        Vector2[] present = Array.ConvertAll(near, i => Tangent(images[i].Pose));
        Vector2[] linear = LinearTilts.Fit(pixels, present, lastRing, workers);
        if (Agreement(present, linear) > LeastAgreement)
        {
            return null;
        }

        // Of the two hands, the one is taken that the refinement had more of.
        double spread = present.Average(tilt => tilt.LengthSquared());
        double scale = Math.CopySign(Math.Sqrt(spread), present.Zip(linear, Vector2.Dot).Sum());
        foreach ((int n, int i) in near.Index())
        {
            // The given turn in the plane and shift are kept where they can be, so that their errors can be fitted.
            bool isSameView = particles[i].Pose.TurnTo(images[i].Pose).Length < Math.Acos(NearCosine);
            Pose flat = Flat(isSameView ? particles[i].Pose : images[i].Pose, axis);
            Vector3D turn = axis.Cross(scale * (linear[n].X * first + linear[n].Y * second));
            Rotation tilt = PoseMoves.ByVector(Math.Atan(turn.Length) / Math.Max(turn.Length, 1e-12) * turn);
            particles[i] = particles[i] with { Pose = flat.With(flat.ToRotation() * tilt.Inverse()) };
        }

        return new(aligned.Sample with { Particles = particles }, axis, spread);

        Vector2 Tangent(Pose pose)
        {
            Vector3D view = 1 / pose.ViewDirection().Dot(axis) * pose.ViewDirection();
            return new((float)view.Dot(first), (float)view.Dot(second));
        }
    }

    public bool IsNear(Pose pose) => IsNear(pose, Axis);

    /// <summary>Where an image outside the sample starts: its given tilt says nothing now.</summary>
    public Pose StartFor(Pose given) => IsNear(given) ? Flat(given, Axis) : given;

    private static bool IsNear(Pose pose, Vector3D axis) => Math.Abs(pose.ViewDirection().Dot(axis)) > NearCosine;

    private static Pose Flat(Pose pose, Vector3D axis) => Distortion.Along(axis, depthFactor: 1e9).Apply(pose);

    /// <summary>R² of the first tilts' regression on the second, along the direction in which that is least.</summary>
    private static double Agreement(Vector2[] tilts, Vector2[] others)
    {
        Matrix<double> y = Centred(tilts), x = Centred(others), cross = x.TransposeThisAndMultiply(y);
        Matrix<double> explained =
            cross.TransposeThisAndMultiply(x.TransposeThisAndMultiply(x).PseudoInverse() * cross);
        return (y.TransposeThisAndMultiply(y).PseudoInverse() * explained).Evd().EigenValues.Min(value => value.Real);

        static Matrix<double> Centred(Vector2[] values)
        {
            Vector2 mean = values.Aggregate((a, b) => a + b) / values.Length;
            return Matrix<double>.Build.Dense(values.Length, 2, (i, j) => values[i][j] - mean[j]);
        }
    }
}
