using FusionBridge.Diagnostics;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Alignment;

/// <summary>
/// Rounds of expectation and maximisation on images in memory: make the references, align to them, find the junk, and
/// move all tilts together to the depth that the images ask for. Single images hardly move that way by themselves.
/// </summary>
internal sealed class SampleAlignment
{
    private readonly AlignmentTask _task;
    private readonly IReferenceSolver _solver;
    private readonly Workers _workers;
    private readonly int[] _usable, _turnOf;

    // The centre of each image's prior: its given pose at the present depth, or where a wider search has put it.
    private readonly Pose[] _anchors;
    private int _lastRing;
    private double _logDepth;

    /// <param name="restart">Null to start from the given poses.</param>
    public SampleAlignment(
        ParticleSet sample, AlignmentTask task, MapGrid grid, int lastRing, Workers workers, TiltRestart? restart)
    {
        (Sample, _task, Grid, _lastRing, _workers) = (sample, task, grid, lastRing, workers);
        (Restart, _solver) = (restart, task.NewSolver());
        Images = Array.ConvertAll(sample.Particles.ToArray(), p => new AlignedImage(p.Pose, 1, ImageVerdict.Unusable));
        _anchors = Array.ConvertAll(Images, aligned => aligned.Pose);
        _turnOf = [.. Enumerable.Range(0, sample.Count)];
        Array.Sort(HalfReferences.VisitingOrder(sample.Particles), _turnOf);
        bool[] isUsable = new bool[sample.Count];
        Lazy<RingLayout>[] layouts = RingLayout.ForEach(sample.Optics, grid, lastRing);
        workers.For(
            sample.Count,
            () => new ImageComparison(sample.Images!, layouts),
            (i, image) => isUsable[i] = image.Load(ParticleAt(i)));
        _usable = [.. Enumerable.Range(0, sample.Count).Where(i => isUsable[i])];

        // Junk is most of what the rarest views hold. They stay out until there is a reference to judge them by.
        var views = ViewDensity.Of(sample, task.Symmetry, workers);
        double least = task.Settings.FirstRoundRarity * views.Median;
        foreach (int i in _usable)
        {
            bool isCommon =
                views.At(Images[i].Pose.ViewDirection()) > least && restart?.IsNear(Images[i].Pose) != false;
            Images[i] = Images[i] with { Verdict = isCommon ? ImageVerdict.Particle : ImageVerdict.Junk };
        }
    }

    public ParticleSet Sample { get; }

    public MapGrid Grid { get; }

    public TiltRestart? Restart { get; }

    public AlignedImage[] Images { get; }

    /// <summary>From the given poses to the frame of the present references.</summary>
    public Distortion Distortion { get; private set; } = Distortion.None;

    /// <summary>Relative to the present poses. Null where the views have no one axis.</summary>
    public DepthEstimate? Depth { get; private set; }

    public int Rounds { get; private set; }

    /// <summary>Null if neither half set's map predicts the other's images.</summary>
    public AlignmentModel? Run(Action<double> progress)
    {
        for (Rounds = 1; MakeReferences() is { } references; Rounds++)
        {
            (AlignmentModel model, PosePosterior[] posteriors) = Align(references);
            double turn = Accept(posteriors, model.Junk, out bool sameJunk);
            Distortion? step = FitDepth(posteriors, model);
            bool settled = turn < _task.Settings.SettledTurn * Math.Sqrt(model.OwnTiltVariance) && sameJunk;
            if (Rounds == _task.Settings.MostRounds || (settled && step is null))
            {
                return model;
            }

            Apply(step ?? Distortion.None);
            progress((double)Rounds / _task.Settings.MostRounds);
        }

        return null;
    }

    /// <summary>The action gets a place among the chosen, and that image loaded.</summary>
    public void ForEachImage(int[] chosen, Action<int, ImageComparison, Particle> action)
    {
        Lazy<RingLayout>[] layouts = RingLayout.ForEach(Sample.Optics, Grid, _lastRing);
        int[] places = [.. Enumerable.Range(0, chosen.Length).OrderBy(n => _turnOf[chosen[n]])];
        var comparisons = new PerThread<ImageComparison>(_workers, () => new(Sample.Images!, layouts));
        _workers.For(chosen.Length, comparisons, (turn, image) =>
        {
            int n = places[turn];
            image.Load(ParticleAt(chosen[n]));
            action(n, image, ParticleAt(chosen[n]));
        });
    }

    private ref readonly Particle ParticleAt(int i) => ref Sample.Particles.Span[i];

    private ParticleSet Kept() => Sample with
    {
        Particles = _usable.Where(i => Images[i].IsKept).OrderBy(i => _turnOf[i])
            .Select(i => Images[i].AppliedTo(ParticleAt(i))).ToArray(),
    };

    /// <summary>The rings never grow: later rounds would find what the alignment itself has put there.</summary>
    private HalfReferences? MakeReferences()
    {
        HalfReferences? references = HalfReferences.Of(Kept(), _task, _solver, Grid, _lastRing, _workers);
        _lastRing = references?.Rings.LastRing ?? 0;
        return _lastRing >= _task.Settings.LeastRings ? references : null;
    }

    private (AlignmentModel Model, PosePosterior[] Posteriors) Align(HalfReferences references)
    {
        ImageFit[] fits = Linearise(references, n => Images[_usable[n]].Pose);
        int[] kept = [.. Enumerable.Range(0, fits.Length).Where(n => Images[_usable[n]].IsKept)];
        double[] chiSquares = new double[kept.Length], tiltVariances = new double[kept.Length];
        _workers.InRuns(kept.Length, k =>
        {
            ImageSolution alone = PosePrior.Flat.Solve(fits[kept[k]], noiseFactor: 1);
            (chiSquares[k], tiltVariances[k]) = (alone.Shear.ChiSquare, alone.TiltVariance);
        });

        // The median of χ² with two degrees of freedom is ln 4.
        double noiseFactor = chiSquares.Median() / Math.Log(4);
        var model = new AlignmentModel(
            references,
            noiseFactor,
            noiseFactor * tiltVariances.Median(),
            GivenPoseErrors.Fit(fits, kept, noiseFactor * _task.Settings.NoiseMargin, _workers),
            Junk: default);

        PosePosterior[] posteriors = Posteriors(fits);
        if (model.GivenPosesArePoor)
        {
            PosePosterior[] first = posteriors;
            posteriors = Posteriors(Linearise(references, n => first[n].Pose));
        }

        model = model with { Junk = JunkModel.Fit(Array.ConvertAll(posteriors, p => p.Match), _workers) };
        if (model.GivenPosesArePoor && Rounds <= _task.Settings.WideSearchRounds)
        {
            SearchFavouredViews(model, posteriors);
        }

        return (model, posteriors);

        PosePosterior[] Posteriors(ImageFit[] of) =>
            _workers.Map(of.Length, n => model.Posterior(of[n], ParticleAt(_usable[n])));
    }

    private ImageFit[] Linearise(HalfReferences references, Func<int, Pose> poseOf)
    {
        var fits = new ImageFit[_usable.Length];
        ForEachImage(_usable, (n, image, particle) =>
            fits[n] = references.Linearise(image, particle, poseOf(n), _anchors[_usable[n]]));
        return fits;
    }

    private void SearchFavouredViews(AlignmentModel model, PosePosterior[] posteriors) =>
        ForEachImage(_usable, (n, image, particle) =>
        {
            if (FavouredViewSearch.Find(model, image, particle, posteriors[n].Pose) is { } far)
            {
                (_anchors[_usable[n]], posteriors[n]) = (far, model.Converge(image, particle, far));
            }
        });

    /// <returns>The median turn, in radians.</returns>
    private double Accept(PosePosterior[] posteriors, JunkModel junk, out bool sameJunk)
    {
        const double MostChanged = 0.005;
        double[] turns = new double[posteriors.Length];
        int changed = 0;
        foreach ((int n, int i) in _usable.Index())
        {
            var image = AlignedImage.Of(posteriors[n], junk);
            turns[n] = Images[i].Pose.TurnTo(image.Pose).Length;
            changed += image.Verdict == Images[i].Verdict ? 0 : 1;
            Images[i] = image;
        }

        sameJunk = changed <= MostChanged * posteriors.Length;
        return turns.Median();
    }

    /// <summary>Renews <see cref="Depth"/>, and returns the change of the poses that it calls for, if any.</summary>
    private Distortion? FitDepth(PosePosterior[] posteriors, AlignmentModel model)
    {
        AlignmentSettings settings = _task.Settings;
        (Vector3D axis, double spread) = FavouredView.Of(ViewSet.Of(Kept().Particles, _task.Symmetry));
        if (spread > settings.MostViewSpread)
        {
            Depth = null;
            return null;
        }

        PosePosterior[] kept = [.. posteriors.Where((_, n) => Images[_usable[n]].IsKept)];
        DepthFit fit = DepthFit.Of(kept, axis, fitsShear: _task.Symmetry.Order == 1);

        // Rare views would inflate the spread, and have little say in the fit.
        spread = Math.Sqrt(kept.Select(p => 1 - Math.Pow(p.Pose.ViewDirection().Dot(axis), 2)).Median() + 1e-6);
        double error = new Vector3D(
            fit.StandardError, settings.DepthSystematicError, settings.ShearSystematicError / (spread * spread)).Length;

        // The spread is that of both axes of tilt together.
        bool isFree = Depth?.IsFree == true
            || Restart is not null
            || Math.Sqrt(2 * model.Errors.Usual.Tilt) > settings.UnreliableTiltShare * spread
            || Math.Abs(fit.LogFactor) > settings.DepthSignificance * error;
        Depth = new(axis, Applied: 0, isFree, new(fit.LogFactor, error));

        double step = Depth.Images.And(new(-_logDepth, settings.UnreliableDepthDeviation)).Value;
        if (!isFree || Math.Abs(step) < fit.StandardError / 2)
        {
            return null;
        }

        step = Math.Clamp(step, -settings.LongestDepthStep, settings.LongestDepthStep);
        _logDepth += step;
        return Distortion.Along(axis, Math.Exp(step), fit.Shear);
    }

    private void Apply(Distortion step)
    {
        Distortion = Distortion.Then(step);
        foreach (int i in _usable)
        {
            Images[i] = Images[i] with { Pose = step.Apply(Images[i].Pose) };
            _anchors[i] = step.Apply(_anchors[i]);
        }
    }
}
