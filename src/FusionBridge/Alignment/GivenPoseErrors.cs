using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>
/// How far the given poses are off, found from the images by maximum marginal likelihood. Most have the usual error,
/// and a share is misaligned. Without that share, a few bad poses would loosen the hold of all the good ones.
/// </summary>
internal readonly record struct GivenPoseErrors(PosePrior Usual, double MisalignedShare)
{
    private const int Iterations = 16, MostImages = 2000;

    /// <summary>In log likelihood: what a width must gain over none to be believed.</summary>
    private const double LeastGain = 4;

    /// <summary>8° of tilt, 5° in the plane and 3 Å: about the reach of a local search.</summary>
    private PosePrior Misaligned => new(0.02, 0.008, 9, Usual.Contrast);

    public bool PosesAreExact => Usual.Tilt <= PosePrior.Exact.Tilt;

    /// <param name="kept">The places of those fits that count.</param>
    public static GivenPoseErrors Fit(ImageFit[] fits, int[] kept, double noiseFactor, Workers workers)
    {
        int stride = (kept.Length + MostImages - 1) / MostImages;
        int[] chosen = [.. kept.Where((_, i) => i / 2 % stride == 0)];
        ImageFit[] some = workers.Map(chosen.Length, i => fits[chosen[i]]);
        var errors = new GivenPoseErrors(new(1e-3, 1e-3, 0.5, 0.02), 0.05);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            errors = errors.Improved(some, noiseFactor, workers);
        }

        errors = OrSimpler(errors, errors with { MisalignedShare = 0 });
        errors = OrSimpler(errors, errors with { Usual = PosePrior.Exact with { Contrast = errors.Usual.Contrast } });
        return OrSimpler(errors, errors with { Usual = errors.Usual with { Contrast = PosePrior.Exact.Contrast } });

        GivenPoseErrors OrSimpler(GivenPoseErrors full, GivenPoseErrors simpler)
        {
            double[] gains = workers.Map(some.Length, i =>
                full.Weigh(some[i], noiseFactor).LogEvidence - simpler.Weigh(some[i], noiseFactor).LogEvidence);
            return gains.Sum() > LeastGain ? full : simpler;
        }
    }

    /// <summary>Under the likelier of the two priors.</summary>
    public ImageSolution Solve(in ImageFit fit, double noiseFactor) =>
        Weigh(fit, noiseFactor) is { IsUsual: >= 0.5 } found ? found.Usual : Misaligned.Solve(fit, noiseFactor);

    private (ImageSolution Usual, double IsUsual, double LogEvidence) Weigh(in ImageFit fit, double noiseFactor)
    {
        ImageSolution usual = Usual.Solve(fit, noiseFactor);
        double first = Math.Log(1 - MisalignedShare) + usual.LogEvidence;
        double second = Math.Log(MisalignedShare) + Misaligned.Solve(fit, noiseFactor).LogEvidence;
        double total = Math.Max(first, second) + double.LogP1(Math.Exp(-Math.Abs(first - second)));
        return (usual, Math.Exp(first - total), total);
    }

    /// <summary>MacKay's step: a variance is Σ deviation² over the number of well-determined unknowns.</summary>
    private GivenPoseErrors Improved(ImageFit[] fits, double noiseFactor, Workers workers)
    {
        GivenPoseErrors current = this;
        var terms = new (double Square, double Determined)[fits.Length, Unknown.Fitted];
        double[] isUsual = new double[fits.Length];
        workers.InRuns(fits.Length, i =>
        {
            (ImageSolution solution, isUsual[i], _) = current.Weigh(fits[i], noiseFactor);
            for (int u = 0; u < Unknown.Fitted; u++)
            {
                double deviation = solution.Step(u) - fits[i].StepToGiven(u);
                terms[i, u] = (deviation * deviation, 1 - solution.Covariance(u, u) / current.Usual[u]);
            }
        });
        var usual = new PosePrior(
            Variance(Unknown.TiltX, Unknown.TiltY),
            Variance(Unknown.InPlane),
            Variance(Unknown.ShiftX, Unknown.ShiftY),
            Variance(Unknown.Contrast));
        return new(usual, Math.Clamp(1 - isUsual.Average(), 0, 0.5));

        double Variance(params int[] unknowns)
        {
            (double squares, double determined) = (0, double.Epsilon);
            for (int i = 0; i < fits.Length; i++)
            {
                foreach (int u in unknowns)
                {
                    squares += isUsual[i] * terms[i, u].Square;
                    determined += isUsual[i] * terms[i, u].Determined;
                }
            }

            return Math.Clamp(squares / determined, 2 * PosePrior.Exact[unknowns[0]], PosePrior.Flat[unknowns[0]]);
        }
    }
}
