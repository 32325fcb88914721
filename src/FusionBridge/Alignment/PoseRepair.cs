using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Alignment;

/// <summary>
/// Finds junk, realigns the particles and sets their depth, from the images alone. A sample is held in memory to learn
/// from; all other images then pass once, so memory does not grow with their number.
/// </summary>
internal static class PoseRepair
{
    private const int ImagesPerBatch = 4096;

    /// <summary>In log likelihood for each image. Tuned: sound tilts gained 0.2, and mixed hands 4 to 8.</summary>
    private const double LeastRestartGain = 1;

    public static RepairedPoses Run(AlignmentTask task, RunContext context)
    {
        (ParticleSet set, Workers workers) = (task.Particles, context.Workers);
        int[] sampled = Sample(set, task.Settings.MostSampled);
        Particle[] particles = Array.ConvertAll(sampled, i => set.Particles.Span[i]);
        if (Enumerable.Range(1, 2).Any(half => particles.Count(p => p.HalfSet == half) < task.Settings.LeastImages))
        {
            return RepairedPoses.Unchanged(set, $"each half set needs {task.Settings.LeastImages} images");
        }

        Action<double> progress = context.Stage("Repairing the poses");
        (MapGrid grid, int lastRing) = GridFor(task);
        ParticleSet sample = BinnedImages.Of(set with { Particles = particles }, grid.PixelSizeAngstrom, workers);
        var rounds = new SampleAlignment(sample, task, grid, lastRing, workers, restart: null);
        AlignmentModel? model = rounds.Run(progress);
        progress(1);
        if (model is null)
        {
            return RepairedPoses.Unchanged(set, "one half set's map shows too little of the other's images");
        }

        (rounds, model) = Restarted(rounds, model, task, context) ?? (rounds, model);
        AlignedImage[] images = AlignTheRest(set, sampled, rounds, model, grid, context);
        KeepFrame(images, set, sampled, task.Symmetry, rounds);
        return new RepairedPoses(set, images)
        {
            ResolutionAngstrom = grid.WidthAngstrom / model.References.Rings.LastRing,
            Rounds = rounds.Rounds,
            IsRestarted = rounds.Restart is not null,
            Errors = model.Errors,
            OwnTiltVariance = model.OwnTiltVariance,
            Depth = DepthOf(images, set, sampled, rounds.Depth),
        };
    }

    /// <summary>Spread over the whole set by the golden ratio, which falls in with no period of its order.</summary>
    private static int[] Sample(ParticleSet set, int most) =>
        [.. Enumerable.Range(0, set.Count).Where(i => i * 0.6180339887498949 % 1 < (double)most / set.Count)];

    private static (MapGrid Grid, int LastRing) GridFor(AlignmentTask task)
    {
        (ParticleSet set, AlignmentSettings settings) = (task.Particles, task.Settings);
        var own = new MapGrid(set.BoxSize, set.PixelSizeAngstrom);
        int ring = (int)(own.WidthAngstrom / Math.Max(settings.ResolutionAngstrom, task.FinestAngstrom));
        int wanted = LineFft.FastLength(Math.Max((int)(2 * ring * settings.Oversampling) + 2, 16));
        int size = Math.Min(Math.Min(wanted, settings.MostBox), own.Size);
        return (own.Resized(size), Math.Min(ring, size / 2 - 2));
    }

    /// <summary>An alignment from new tilts; null unless it is called for and explains the images better.</summary>
    private static (SampleAlignment, AlignmentModel)? Restarted(
        SampleAlignment first, AlignmentModel model, AlignmentTask task, RunContext context)
    {
        if (TiltRestart.For(first, model, context.Workers) is not { } restart)
        {
            return null;
        }

        Action<double> progress = context.Stage("Finding the tilts anew");
        int lastRing = model.References.Rings.LastRing;
        var second = new SampleAlignment(restart.Sample, task, first.Grid, lastRing, context.Workers, restart);
        AlignmentModel? other = second.Run(progress);
        progress(1);
        int[] both = [.. Enumerable.Range(0, first.Images.Length)
            .Where(i => first.Images[i].IsKept && second.Images[i].IsKept)];
        return other is not null
            && LogLikelihood(second, other, model) - LogLikelihood(first, model, other) > LeastRestartGain * both.Length
                ? (second, other)
                : null;

        double LogLikelihood(SampleAlignment aligned, AlignmentModel own, AlignmentModel rival)
        {
            HalfReferences references =
                own.References with { Rings = own.References.Rings.SharingNoiseWith(rival.References.Rings) };
            double[] terms = new double[both.Length];
            aligned.ForEachImage(both, (n, image, particle) =>
                terms[n] = references.LogLikelihood(image, particle, aligned.Images[both[n]].Pose));
            return terms.Sum();
        }
    }

    private static AlignedImage[] AlignTheRest(
        ParticleSet set, int[] sampled, SampleAlignment rounds, AlignmentModel model, MapGrid grid, RunContext context)
    {
        if (sampled.Length == set.Count)
        {
            return rounds.Images;
        }

        if (rounds.Restart is { Spread: var spread })
        {
            model = model with { Errors = model.Errors with { Usual = model.Errors.Usual with { Tilt = spread } } };
        }

        Action<double> progress = context.Stage("Aligning the other images");
        Lazy<RingLayout>[] layouts = RingLayout.ForEach(set.Optics, grid, model.References.Rings.LastRing);
        var comparisons = new PerThread<ImageComparison>(context.Workers, () => new(set.Images!, layouts));
        var images = new AlignedImage[set.Count];
        for (int start = 0; start < set.Count; start += ImagesPerBatch)
        {
            int[] order =
                HalfReferences.VisitingOrder(set.Particles[start..Math.Min(start + ImagesPerBatch, set.Count)]);
            context.Workers.For(order.Length, comparisons, (turn, image) =>
            {
                int row = start + order[turn];
                ref readonly Particle particle = ref set.Particles.Span[row];
                Pose given = rounds.Distortion.Apply(rounds.Restart?.StartFor(particle.Pose) ?? particle.Pose);
                images[row] = Array.BinarySearch(sampled, row) is >= 0 and int place ? rounds.Images[place]
                    : model.ChangesNothing ? new(given, 1, ImageVerdict.Particle)
                    : model.Align(image, particle, given);
            });
            progress((double)(start + ImagesPerBatch) / set.Count);
        }

        return images;
    }

    /// <summary>Takes out the mean turn that a change of depth brings, so that the maps overlay the input's.</summary>
    private static void KeepFrame(
        AlignedImage[] images, ParticleSet set, int[] sampled, PointGroup symmetry, SampleAlignment rounds)
    {
        if (rounds.Distortion == Distortion.None && rounds.Restart is null)
        {
            return;
        }

        // Averaging over the group leaves only the turn that keeps the symmetry's axes in place.
        Vector3D[] turns = [.. sampled.Where(i => images[i].IsKept).Select(i => PoseMoves.VectorOf(
            set.Particles.Span[i].Pose.ToRotation().Inverse() * images[i].Pose.ToRotation()))];
        Vector3D mean = 1.0 / turns.Length * turns.Aggregate((a, b) => a + b);
        Rotation back = PoseMoves.ByVector(
            -1.0 / symmetry.Order * symmetry.Rotations.Select(rotation => rotation * mean).Aggregate((a, b) => a + b));
        foreach (ref AlignedImage image in images.AsSpan())
        {
            image = image with { Pose = image.Pose.With(image.Pose.ToRotation() * back) };
        }
    }

    /// <summary>Realigning changes the tilts' scale too, so the factor is read from the poses themselves.</summary>
    private static DepthEstimate? DepthOf(AlignedImage[] images, ParticleSet set, int[] sampled, DepthEstimate? left)
    {
        if (left is not { IsFree: true, Axis: var axis })
        {
            return left;
        }

        double applied = Math.Log(Tangent(i => set.Particles.Span[i].Pose) / Tangent(i => images[i].Pose));
        return left with { Applied = applied, Images = left.Images with { Value = applied + left.Images.Value } };

        // The median tangent of the tilts from the axis.
        double Tangent(Func<int, Pose> poseOf)
        {
            Vector3D[] views = [.. sampled.Where(i => images[i].IsKept).Select(i => poseOf(i).ViewDirection())];
            return Math.Tan(Math.Acos(Math.Min(views.Select(view => Math.Abs(view.Dot(axis))).Median(), 1 - 1e-9)));
        }
    }
}
